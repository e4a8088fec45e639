//! The newest estimate of a thing that its echoes have borne out.
//!
//! A wrong echo that passes the gate can flatter a thing's speed for several frames. A stopping
//! point never moves back, so the one from before that echo holds until the filter has recovered.

use crate::platoon::perception::Filter;
use crate::protocol::Instant;

/// It is given up after this many echoes, or a sensor whose echoes are never plain would stop the vehicle.
const PATIENCE: u8 = 10;

/// How an echo fits the estimate before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fit {
    /// It was just as expected.
    Plain,
    /// So was this one, but a frame was lost before it, in which a brake may have begun.
    AfterLoss,
    Surprising,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Anchor {
    held: Option<(Filter, Instant)>,
    /// The estimate after an echo that counts as borne out only if the next one is no surprise.
    pending: Option<(Filter, Instant)>,
    /// How many echoes have come since, and how many more plain ones it takes to move it.
    passed: u8,
    owed: u8,
}

impl Anchor {
    /// Takes the `estimate` after one more echo.
    pub fn follow(&mut self, estimate: (Filter, Instant), fit: Fit, has_rate: bool) {
        self.passed = self.passed.saturating_add(1);
        match fit {
            Fit::Surprising => self.dispute(has_rate),
            Fit::Plain if self.owed <= 1 => {
                *self = Self { held: Some(estimate), ..Self::default() }
            }
            Fit::AfterLoss if self.owed == 0 => {
                if let Some(borne_out) = self.pending.replace(estimate) {
                    (self.held, self.passed) = (Some(borne_out), 1);
                }
            }
            _ => self.owed = (self.owed - 1).max(1),
        }
    }

    /// An echo has spoken against the estimate.
    pub fn dispute(&mut self, has_rate: bool) {
        // Speed and acceleration follow from two rates, or from three ranges.
        (self.owed, self.pending) = (if has_rate { 1 } else { 2 }, None);
    }

    /// The filter and its time, while the echoes since then have not borne each other out.
    pub fn holding(&self) -> Option<&(Filter, Instant)> {
        self.held.as_ref().filter(|_| self.owed > 0 && self.passed <= PATIENCE)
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
            let fit = match echo {
                '.' => Fit::Plain,
                '_' => Fit::AfterLoss,
                _ => Fit::Surprising,
            };
            anchor.follow((filter, Instant::default()), fit, has_rate);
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
    fn an_echo_after_a_loss_neither_raises_a_doubt_nor_ends_one() {
        assert_eq!(held(true, "._!"), [None, None, Some(0)]);
        assert_eq!(held(true, ".__!"), [None, None, None, Some(1)]);
        assert_eq!(held(true, ".!_."), [None, Some(0), Some(0), None]);
        assert_eq!(held(true, "._.!"), [None, None, None, Some(2)]);
    }

    #[test]
    fn it_is_given_up_after_ten_echoes() {
        assert_eq!(held(true, ".!!!!!!!!!!!!")[10..], [Some(0), None, None]);
    }
}
