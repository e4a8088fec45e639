//! What the controller reads from its front sensor and says about itself.

use super::{Header, Reason, cdr::messages};

messages! {
    /// The nearest thing ahead in the lane.
    struct FrontTarget = "platoon_agreement/msg/FrontTarget" {
        header: Header,
        detected: bool,
        range: f64,
        range_rate: f64,
    }

    /// What the controller is doing, and whether its vehicle can cooperate.
    struct ControllerStatus = "platoon_agreement/msg/ControllerStatus" {
        header: Header,
        limit_reason: Reason,
    }
}
