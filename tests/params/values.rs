//! What values are accepted, and how a wrong one is named.

use std::time::Duration;

use crate::read;

#[test]
fn numbers_and_flags_are_read_in_every_spelling_that_ros_takes() {
    let rules = [
        "vehicle_id:=7",
        "round_length:=1",
        "sync_bound:=1e-3",
        "high.max_position_error:=inf",
        "accept_joins:=yes",
        "replay:=True",
    ];
    let settings = read(&rules).unwrap().settings;
    assert_eq!(settings.protocol.members, [7]);
    assert_eq!(settings.protocol.round_length, Duration::from_secs(1));
    assert_eq!(settings.protocol.sync_bound, Duration::from_millis(1));
    assert_eq!(settings.levels.row(2).max_position_error, f64::INFINITY);
    assert!(settings.protocol.accept_joins && settings.protocol.replay);
}

#[test]
fn a_table_may_have_levels_of_its_own() {
    let mut rules = vec!["vehicle_id:=1", "levels:=[low, tight]", "tight.headway:=0.7"];
    assert_eq!(
        read(&rules).unwrap_err(),
        "parameter tight.min_acceleration: is required for a level that the default table lacks"
    );
    rules.extend(["tight.min_acceleration:=-3", "tight.max_acceleration:=1"]);
    let table = read(&rules).unwrap().settings.levels;
    assert_eq!((table.top(), table.row(1).headway), (1, 0.7));
}

#[test]
fn each_mistake_gets_one_line_that_names_the_parameter() {
    for (rule, start) in [
        ("round_lenght:=0.1", "round_lenght: no such parameter; did you mean round_length?"),
        ("high.headwy:=0.5", "high.headwy: no such parameter; did you mean high.headway?"),
        ("hihg.headway:=0.5", "hihg.headway: no such level"),
        ("wheel_radius:=0.3", "wheel_radius: no such parameter; if it is another node's"),
        ("round_length:=.nan", "round_length: must be a number of seconds"),
        ("round_length:=0,1", "round_length: must be a number of seconds"),
        ("round_length:=-0.1", "round_length: must be a number of seconds"),
        ("round_length:=1e300", "round_length: must be a number of seconds"),
        ("round_length:=", "round_length: must be a number of seconds"),
        ("round_length:=0.012", "round_length: must be longer than"),
        ("error_sigmas:=nan", "error_sigmas: must be a number"),
        ("high.max_speed_error:=.NaN", "high.max_speed_error: must be a number"),
        ("cruise_speed:=.inf", "cruise_speed: must be from"),
        ("vehicle_id:=-1", "vehicle_id: must be a whole number"),
        ("vehicle_id:=4294967297", "vehicle_id: must be a whole number"),
        ("vehicle_id:=0", "vehicle_id: must be 1 or more"),
        ("members:=1", "members: must be a list"),
        ("members:=[1, two]", "members: must be a list in which each item is a whole number"),
        ("members:=[2, 3]", "members: [2, 3] lacks vehicle_id 1"),
        ("members:=[1, 2, 2]", "members: names vehicle 2 twice"),
        ("levels:=[high, medium, low]", "medium.headway: must be below high.headway"),
        ("levels:=[]", "levels: needs 2"),
        ("gossip:=fast", "gossip: must be adaptive or periodic"),
        ("use_sim_time:=1", "use_sim_time: must be true or false"),
        ("shared_frame:=\"a\\0\\nb\"", "shared_frame: must be text"),
    ] {
        let error = read(&["vehicle_id:=1", rule]).unwrap_err();
        assert!(error.starts_with(&format!("parameter {start}")), "{rule} gave {error}");
        assert_eq!(error.lines().count(), 1, "{error}");
    }
}

#[test]
fn a_misspelt_required_name_is_called_misspelt() {
    assert!(read(&[]).unwrap_err().starts_with("parameter vehicle_id: is required"));
    assert!(read(&["vehicleid:=1"]).unwrap_err().ends_with("did you mean vehicle_id?"));
}
