//! The newest estimate of a thing that its echoes have borne out.
//!
//! A wrong echo that passes the gate can flatter a thing's speed for several frames. A stopping
//! point never moves back, so the one from before that echo holds until the filter has recovered.

use crate::platoon::kinematics::Kinematics;
use crate::protocol::Instant;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Anchor {
    pub held: Option<(Kinematics, Instant)>,
    /// How many more plain echoes it takes to move it.
    owed: u8,
}

impl Anchor {
    /// `estimate` rests on one more echo, which `is_plain` if it was just where it was expected.
    pub fn follow(&mut self, estimate: (Kinematics, Instant), is_plain: bool, has_rate: bool) {
        // Speed and acceleration follow from two rates, or from three ranges.
        let to_recover = if has_rate { 1 } else { 2 };
        self.owed = if is_plain { self.owed.saturating_sub(1) } else { to_recover };
        if self.owed == 0 {
            self.held = Some(estimate);
        }
    }
}
