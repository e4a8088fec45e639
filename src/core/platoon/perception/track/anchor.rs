//! The newest estimate of a thing that its echoes have borne out.
//!
//! A wrong echo that passes the gate can flatter a thing's speed for several frames. A stopping
//! point never moves back, so the one from before that echo holds until the filter has recovered.

use crate::platoon::perception::Filter;
use crate::protocol::Instant;

/// It is given up after this many echoes, or a sensor whose echoes are never plain would stop the vehicle.
const PATIENCE: u8 = 10;

#[derive(Clone, Debug, Default)]
pub(super) struct Anchor {
    held: Option<(Filter, Instant)>,
    /// How many echoes have come since, and how many more plain ones it takes to move it.
    passed: u8,
    owed: u8,
}

impl Anchor {
    /// `filter` has had one more echo, which `is_plain` if it was just where it was expected.
    pub fn follow(&mut self, filter: &Filter, stamp: Instant, is_plain: bool, has_rate: bool) {
        // Speed and acceleration follow from two rates, or from three ranges.
        let to_recover = if has_rate { 1 } else { 2 };
        self.owed = if is_plain { self.owed.saturating_sub(1) } else { to_recover };
        self.passed = self.passed.saturating_add(1);
        if self.owed == 0 {
            (self.held, self.passed) = (Some((filter.clone(), stamp)), 0);
        }
    }

    /// The filter and its time, while there are later echoes that have not borne each other out.
    pub fn holding(&self) -> Option<&(Filter, Instant)> {
        self.held.as_ref().filter(|_| (1..=PATIENCE).contains(&self.passed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platoon::ControllerSettings;

    /// After each echo, the number of the echo that it holds to.
    fn held(has_rate: bool, echoes: &str) -> Vec<Option<usize>> {
        let (mut anchor, settings) = (Anchor::default(), ControllerSettings::default());
        let after = |(number, echo): (usize, char)| {
            let filter = Filter::new(number as f64, None, 0.0, &settings);
            anchor.follow(&filter, Instant::default(), echo == '.', has_rate);
            anchor.holding().map(|(filter, _)| filter.estimate().position as usize)
        };
        echoes.chars().enumerate().map(after).collect()
    }

    #[test]
    fn it_holds_until_the_filter_has_recovered() {
        assert_eq!(held(true, "..!.."), [None, None, Some(1), None, None]);
        assert_eq!(held(false, ".!.!.."), [None, Some(0), Some(0), Some(0), Some(0), None]);
    }

    #[test]
    fn it_is_given_up_after_ten_echoes() {
        assert_eq!(held(true, ".!!!!!!!!!!!!")[10..], [Some(0), None, None]);
    }
}
