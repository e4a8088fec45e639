//! Radios, roads and whole platoons in virtual time. Every run is fixed by its seed.

mod radio;

pub use radio::{Outage, Radio, RadioSettings};
