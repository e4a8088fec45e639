use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

fn reliability(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_platoon"));
    command.current_dir(folder).arg("reliability").args(arguments.split(' ')).output().unwrap()
}

fn json(folder: &Path, arguments: &str) -> Value {
    let output = reliability(folder, &format!("{arguments} --json"));
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn one_run_gives_its_figures_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let paper = "--vehicles 3 --round-length 0.16 --gossip periodic --max-delay 0.1 --rounds 500";
    for (loss, share, disagreement) in
        [(0.0, 1.0..=1.0, 0), (0.3, 0.5..=0.9, 1), (1.0, 0.0..=0.0, 0)]
    {
        let answer = json(folder.path(), &format!("{paper} --loss {loss} --seed 7"));
        assert!(share.contains(&answer["all_high_share"].as_f64().unwrap()), "{answer}");
        assert_eq!(answer["messages_per_second"], 12.5);
        assert_eq!(answer["longest_disagreement_rounds"], disagreement);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn options_override_a_parameter_file() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let answer = json(root, "--params config/paper.yaml --round-length 0.36 --rounds 9");
    assert_eq!(answer["gossip"], "periodic");
    crate::assert_near(answer["messages_per_second"].as_f64().unwrap(), 6.0 / 0.36, 1e-9);
}

#[test]
fn ranges_give_a_table_and_a_plot_that_replaces_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("reliability.svg");
    let sweep = "--vehicles 2..4 --round-length 0.1,0.2 --gossip adaptive,periodic --loss paper --rounds 50";
    let text = String::from_utf8(reliability(folder.path(), sweep).stdout).unwrap();
    assert_eq!(text.lines().filter(|line| line.starts_with('|')).count(), 2 + 12, "{text}");
    let answer = json(folder.path(), sweep);
    assert_eq!(answer["runs"][11]["loss"], 0.159418);
    let svg = std::fs::read_to_string(&plot).unwrap();
    assert_eq!(svg.matches("<circle").count(), 2 * 12);
    assert!(svg.contains("periodic, 200 ms"));

    std::fs::write(&plot, "<svg>mine</svg>").unwrap();
    assert_eq!(reliability(folder.path(), sweep).status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(&plot).unwrap(), "<svg>mine</svg>");
}

#[test]
fn bad_input_ends_with_status_2_and_names_the_option() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, named) in [
        ("--vehicles 0", "--vehicles"),
        ("--vehicles 1e18", "--vehicles"),
        ("--vehicles 9 --loss paper", "2 to 8 vehicles"),
        ("--loss 15", "--loss"),
        ("--loss -0.1", "--loss"),
        ("--loss nan", "--loss"),
        ("--mean-burst -1", "--mean-burst"),
        ("--round-length 0", "--round-length"),
        ("--round-length 0.1 --max-delay 0.1", "--round-length"),
        ("--max-delay 1e19", "--round-length"),
        ("--gossip loud", "adaptive or periodic"),
        ("--rounds 0", "--rounds"),
        ("--rounds 10000000 --vehicles 30..32", "lower --rounds"),
        ("--vehicles 1..32 --loss 0..1:0.01", "1000 runs"),
        ("--clock-spread 0.1", "--clock-spread"),
        ("--trace absent.csv", "absent.csv"),
        ("--params absent.yaml", "absent.yaml"),
        ("--plot absent/plot.svg", "--plot"),
        ("--plot plot.png", "--plot"),
    ] {
        let output = reliability(folder.path(), arguments);
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && error.contains(named), "{arguments}: {error}");
    }
}
