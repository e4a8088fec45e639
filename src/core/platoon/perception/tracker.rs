//! Keeps several hypotheses of what is ahead: confirms new ones, and holds on to old ones.

use super::gate::Sighting;
use super::reading::Echo;
use super::track::Track;
use crate::platoon::ControllerSettings;
use crate::platoon::kinematics::Kinematics;
use crate::protocol::Instant;

/// An echo becomes a target once it has come in this many frames, over at least this time in s.
const CONFIRMATION: (f64, f64) = (3.0, 0.09);
/// A target outlasts this many lost frames, up to this time in s.
const DROPOUT: (f64, f64) = (10.5, 1.2);
/// Things that stand or brake do not drive off unseen. They are remembered for this long, in s, and
/// up to the second figure once they have been seen to come back.
const STANDING_MEMORY: (f64, f64) = (2.0, 20.0);
/// Nothing is remembered for more than this many times as long as it was seen, so ghosts fade fast.
const MEMORY_RATIO: f64 = 4.0;
const MAX_TRACKS: usize = 12;

/// The time from the first frame that shows a thing until it is a target, in s.
pub(in crate::platoon) fn confirmation_time(period: f64) -> f64 {
    (CONFIRMATION.0 - 1.0).max((CONFIRMATION.1 / period).ceil()) * period
}

/// For how long after its last sighting a moving target is still expected back, in s.
pub(in crate::platoon) fn longest_dropout(settings: &ControllerSettings) -> f64 {
    let by_frames = (DROPOUT.0 * settings.sensor_period).min(DROPOUT.1);
    by_frames.max(settings.sensor_timeout.as_secs_f64())
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tracker {
    /// Oldest first, so that a known target has the first pick of the echoes.
    tracks: Vec<Track>,
    last_id: u32,
    last_frame: Option<Instant>,
    /// Where a standing thing was when it was last seen, and when.
    forgotten: Option<(f64, Instant)>,
    /// A standing thing that was given up and came back, and how long it had been gone.
    returned: Option<(u32, f64)>,
}

impl Tracker {
    pub fn targets(&self) -> impl Iterator<Item = &Track> {
        self.tracks.iter().filter(|track| track.is_confirmed)
    }

    /// Whether the newest frame showed it.
    pub fn sees(&self, track: &Track) -> bool {
        self.last_frame == Some(track.seen)
    }

    pub fn doubt_reflections(&mut self) {
        self.tracks.iter_mut().for_each(Track::doubt_near_side);
    }

    pub fn clear(&mut self) {
        *self = Self { last_id: self.last_id, ..Self::default() };
    }

    /// Takes one frame's echoes. `has_left` says whether a track that it lacks is off the way.
    pub fn handle(
        &mut self,
        stamp: Instant,
        echoes: &[Echo],
        own: Kinematics,
        has_left: impl Fn(&Track) -> bool,
        settings: &ControllerSettings,
    ) {
        let silence = self.last_frame.map_or(f64::INFINITY, |last| stamp.seconds_since(last));
        // With nothing to hold it against, the first look is believed.
        let is_first_look = silence > STANDING_MEMORY.0.max(longest_dropout(settings));
        if is_first_look {
            self.clear();
        } else if silence <= 0.0 {
            return;
        }
        self.last_frame = Some(stamp);
        let over_ground = |&echo: &Echo| Sighting {
            position: own.position + echo.range,
            speed: echo.rate.map(|rate| own.speed + rate),
            echo,
        };
        let mut sightings: Vec<Sighting> = echoes.iter().map(over_ground).collect();
        for track in &mut self.tracks {
            if !track.claim(stamp, &mut sightings, settings) {
                track.evidence -= 0.5;
            }
        }
        self.confirm(stamp, settings);
        self.excuse_hidden(stamp, silence, own.position, echoes);
        self.forget(stamp, own, has_left, settings);
        for sighting in sightings.iter().take(MAX_TRACKS - self.tracks.len()) {
            self.last_id = self.last_id.wrapping_add(1);
            let mut track = Track::new(self.last_id, stamp, sighting, own.speed, settings);
            (track.is_confirmed, track.was_there) = (is_first_look, is_first_look);
            self.tracks.push(track);
        }
    }

    fn confirm(&mut self, stamp: Instant, settings: &ControllerSettings) {
        let is_ripe = |track: &Track| {
            !track.is_confirmed
                && track.evidence >= CONFIRMATION.0
                && track.observed_for() >= CONFIRMATION.1
        };
        while let Some(index) = self.tracks.iter().position(is_ripe) {
            let mut track = self.tracks.remove(index);
            let mut unseen = self.tracks.iter_mut().filter(|it| it.is_confirmed && it.seen < stamp);
            if unseen.any(|known| known.absorb(&track, settings)) {
                continue;
            }
            track.is_confirmed = true;
            if let Some((position, seen)) = self.forgotten
                && (track.last_seen().position - position).abs() <= settings.deepest_reflection()
            {
                self.returned = Some((track.id, stamp.seconds_since(seen)));
            }
            self.tracks.insert(self.targets().count(), track);
        }
    }

    /// A sensor with one echo cannot see past a stray one, so that frame says nothing of a target.
    fn excuse_hidden(&mut self, stamp: Instant, duration: f64, here: f64, echoes: &[Echo]) {
        let [Echo { range, place: None, .. }] = echoes else { return };
        if self.targets().any(|track| track.seen == stamp) {
            return;
        }
        for track in self.tracks.iter_mut().filter(|it| here + range < it.at(stamp).position) {
            track.hidden_for += duration;
        }
    }

    fn forget(
        &mut self,
        stamp: Instant,
        own: Kinematics,
        has_left: impl Fn(&Track) -> bool,
        settings: &ControllerSettings,
    ) {
        self.tracks.retain(|track| {
            if track.seen == stamp || !track.is_confirmed {
                return track.seen == stamp || track.evidence > 0.0;
            }
            let stands = track.stands();
            let is_passed = track.at(stamp).position < own.position;
            // In a hard stop, a lost frame is likelier than a change of lanes.
            if track.place.is_some() && (is_passed || has_left(track) && !track.brakes()) {
                return false;
            }
            let usual = if stands || track.brakes() { STANDING_MEMORY.0 } else { 0.0 };
            let learnt = self.returned.filter(|(id, _)| *id == track.id && stands);
            let memory = usual
                .max(longest_dropout(settings))
                .min(MEMORY_RATIO * track.observed_for())
                .max(learnt.map_or(0.0, |(_, gone)| (1.5 * gone).min(STANDING_MEMORY.1)));
            let is_kept = track.missed_for(stamp) <= memory;
            if stands && !is_kept {
                self.forgotten = Some((track.last_seen().position, track.seen));
            }
            is_kept
        });
        self.forgotten.take_if(|(_, seen)| stamp.seconds_since(*seen) > STANDING_MEMORY.1);
    }
}
