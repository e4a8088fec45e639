//! Which entries of a file apply to which node.

use std::time::Duration;

use platoon_agreement::params::{Sources, Value, from_ros_args};

use crate::{load, sources};

#[test]
fn wildcards_match_as_in_rclcpp() {
    for (key, node, applies) in [
        ("/**", "/agreement", true),
        ("**", "/fleet/v1/agreement", true),
        ("/**/agreement", "/agreement", true),
        ("/**/agreement", "/fleet/v1/agreement", true),
        ("/**/agreement", "/v1/controller", false),
        ("/**/agreement", "/v1/disagreement", false),
        ("/*/agreement", "/v1/agreement", true),
        ("/*/agreement", "/agreement", false),
        ("/*/agreement", "/fleet/v1/agreement", false),
        ("/*", "/agreement", true),
        ("/*", "/v1/agreement", false),
        ("/v1/*", "/v1/agreement", true),
        ("/v1/**", "/v10/agreement", false),
        ("/**/v1/**", "/fleet/v1/stack/agreement", true),
        ("v1/agreement", "/v1/agreement", true),
        ("agreement", "/agreement", true),
        ("agreement", "/v1/agreement", false),
    ] {
        let sources = sources(&format!("'{key}': {{ros__parameters: {{a: 1}}}}"));
        assert_eq!(!sources.for_node(node).is_empty(), applies, "{key} for {node}");
    }
}

#[test]
fn namespaces_and_names_may_be_nested() {
    let sources = sources("v1: {agreement: {ros__parameters: {high: {headway: 0.6}}}}");
    assert_eq!(sources.for_node("/v1/agreement")["high.headway"], Value::Float(0.6));
}

#[test]
fn the_later_entry_wins_however_general() {
    let mut sources = sources(
        "/v1/agreement: {ros__parameters: {a: 1, b: 1, c: 1}}\n/**: {ros__parameters: {b: 2, c: 2}}",
    );
    sources.add_rule("c:=3").unwrap();
    sources.add_rule("controller:a:=4").unwrap();
    let values: Vec<_> = sources.for_node("/v1/agreement").into_values().collect();
    assert_eq!(values, [1, 2, 3].map(Value::Integer));
    assert_eq!(sources.for_node("/controller")["a"], Value::Integer(4));
}

#[test]
fn a_file_in_another_shape_is_refused_with_the_cause() {
    for (yaml, cause) in [
        ("# nothing", "it is empty"),
        ("/**:\u{a0}\n  ros__parameters:\n    a: 1", "no-break spaces"),
        ("round_length: 0.1", "\"round_length\" must be under a node key"),
        ("ros__parameters: {a: 1}", "under a node key"),
        ("/**: {ros_parameters: {a: 1}}", "then under ros__parameters"),
        ("/**: {ros__parameters: 3}", "name: value"),
        ("/**: {ros__parameters: {a: 1, a: 2}}", "duplicate entry"),
        ("/**: {ros__parameters: {a.b: 1, a: {b: 2}}}", "parameter a.b: is given twice"),
        ("/**:\n\tros__parameters: {}", "line 2"),
    ] {
        let error = Sources::default().add_yaml(yaml).unwrap_err().to_string();
        assert!(error.contains(cause), "{yaml:?} gave {error}");
    }
}

#[test]
fn arguments_that_rcl_would_ignore_are_refused() {
    for (line, cause) in [
        ("-p a:=1", "--ros-args -p"),
        ("--ros-args -p a:=1 -- extra", "unexpected argument \"extra\""),
        ("--ros-args vehicle_id:=1", "put -p before a parameter"),
        ("--ros-args -p", "-p lacks its value"),
        ("--ros-args -p vehicle_id=1", "name:=value"),
        ("--ros-args -p members:=[1,2", "parameter members: not valid YAML"),
        ("--ros-args --params-file /no/such.yaml", "cannot read /no/such.yaml"),
    ] {
        let arguments: Vec<_> = line.split(' ').map(String::from).collect();
        let error = from_ros_args(&arguments).unwrap_err().to_string();
        assert!(error.contains(cause), "{line:?} gave {error}");
    }
}

#[test]
fn a_file_loads_with_a_byte_order_mark_and_crlf() {
    let vehicle = load("\u{feff}/**:\r\n  ros__parameters:\r\n    round_length: 0.2\r\n", None);
    assert_eq!(vehicle.unwrap().settings.protocol.round_length, Duration::from_millis(200));
}

#[test]
fn loading_takes_each_nodes_settings_from_its_own_key() {
    for namespace in ["", "/**/", "/*/", "/v1/"] {
        let yaml = format!(
            "{namespace}agreement: {{ros__parameters: {{high.headway: 0.7}}}}\n\
             /**/controller: {{ros__parameters: {{actuator_lag: 0.2}}}}"
        );
        let vehicle = load(yaml, None).unwrap();
        assert_eq!(vehicle.settings.levels.row(2).headway, 0.7, "{namespace}");
        assert_eq!(vehicle.controller.actuator_lag, 0.2, "{namespace}");
    }
}

#[test]
fn loading_never_picks_silently_between_vehicles_that_differ() {
    let fleet = |second: &str| {
        format!(
            "/a/**: {{ros__parameters: {{vehicle_id: 1}}}}\n/b/**: {{ros__parameters: {{{second}}}}}"
        )
    };
    assert!(load(fleet("vehicle_id: 2"), None).is_ok());
    assert!(load(fleet("actuator_lag: 1"), None).unwrap_err().contains("/a and /b differ"));
    assert_eq!(load(fleet("actuator_lag: 1"), Some("b")).unwrap().controller.actuator_lag, 1.0);
}

#[test]
fn loading_a_file_for_other_nodes_is_refused() {
    let error = load("agreement_node: {ros__parameters: {round_length: 1}}", None).unwrap_err();
    assert!(error.contains("no key in the file applies"), "{error}");
}
