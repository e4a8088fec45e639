//! When to send within a round. No guarantee depends on this; only the share of good rounds does.

use std::time::Duration;

use super::{Config, GossipKind, Instant, Places};

/// How far a vehicle is with the current round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    pub start: Instant,
    pub place: usize,
    pub everyone: Places,
    pub held: Places,
    /// Who is known to hold every offer.
    pub complete: Places,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Schedule {
    /// Kept across rounds, for `min_send_interval`.
    last_send: Option<Instant>,
    sent_this_round: bool,
    /// When to answer a member that lacks something this vehicle holds.
    answer_at: Option<Instant>,
    urgent: Option<Instant>,
}

impl Schedule {
    pub fn start_round(&mut self) {
        (self.sent_this_round, self.answer_at) = (false, None);
    }

    /// Sends as soon as `min_send_interval` allows, whatever the schedule.
    pub fn hurry(&mut self, now: Instant) {
        self.urgent.get_or_insert(now);
    }

    /// Notes a message of this round, after its offers were merged into `progress`.
    pub fn heard(&mut self, config: &Config, now: Instant, progress: Progress, their_held: Places) {
        if self.sent_this_round && !their_held.covers(progress.held) {
            self.answer_at.get_or_insert(now + slot(config, progress) / 4);
        }
    }

    pub fn sent(&mut self, now: Instant) {
        *self = Self { last_send: Some(now), sent_this_round: true, answer_at: None, urgent: None };
    }

    /// When to send next. A time past the end of the round means not in this round.
    pub fn due(&self, config: &Config, progress: Progress) -> Option<Instant> {
        let closes = progress.start + config.round_length - config.sync_bound - config.max_delay;
        let allowed = self.last_send.map_or(Instant::ZERO, |last| last + config.min_send_interval);
        let planned = match config.gossip {
            GossipKind::Periodic => self.periodic(config, progress).filter(|&at| at <= closes),
            GossipKind::Adaptive => self.adaptive(config, progress),
        };
        planned.into_iter().chain(self.urgent).min().map(|at| at.max(allowed))
    }

    fn last_this_round(&self) -> Option<Instant> {
        self.last_send.filter(|_| self.sent_this_round)
    }

    fn periodic(&self, config: &Config, progress: Progress) -> Option<Instant> {
        let opens = progress.start + config.sync_bound;
        let Some(last) = self.last_this_round() else { return Some(opens) };
        let periods = last.since(opens).as_nanos() / config.gossip_period.as_nanos() + 1;
        Some(opens + config.gossip_period.checked_mul(u32::try_from(periods).ok()?)?)
    }

    fn adaptive(&self, config: &Config, progress: Progress) -> Option<Instant> {
        let Some(last) = self.last_this_round() else {
            return Some(progress.start + slot(config, progress));
        };
        let asks = last.max(progress.start + config.round_length / 4) + config.round_length / 10;
        let ask = (progress.held != progress.everyone).then_some(asks);
        let late = progress.start + config.round_length * 3 / 4;
        let relay = (progress.complete != progress.everyone && last < late).then_some(late);
        [ask, self.answer_at, relay].into_iter().flatten().min()
    }
}

/// First sends are staggered by place over the first quarter of the round.
fn slot(config: &Config, progress: Progress) -> Duration {
    config.round_length / 4 * (progress.place as u32 + 1) / progress.everyone.len() as u32
}
