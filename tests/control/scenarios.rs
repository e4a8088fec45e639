use platoon_agreement::sim::Scenario;

#[test]
fn every_built_in_scenario_loads() {
    for name in Scenario::names() {
        assert_eq!(Scenario::load(name).unwrap().name, name);
    }
}
