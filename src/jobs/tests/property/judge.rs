//! Holds what each kind of job has told against what the displays truly hold.

use super::*;
use crate::protocol::{Decoder, Piece};

impl Setup {
    /// Any binary reply passes for an acknowledgement, another controller's too.
    fn has_false_acknowledgements(&self) -> bool {
        self.rig.chain.model.name == "multivision" && self.story.contains("second-controller")
    }

    fn ids(&self) -> Vec<SetId> {
        let displays = self.rig.chain.displays.iter();
        displays.map(|display| display.id).collect()
    }

    pub(super) fn judge_scan(&mut self) {
        let survey = self.rig.run(async |bus| scan(&bus, &|_| ()).await);
        let ids = self.ids();
        let is_real = |id: &SetId| ids.contains(id);
        assert!(
            survey.found.iter().all(is_real),
            "{survey:?}; {}",
            self.story
        );
    }

    pub(super) fn judge_set_id(&mut self) {
        let before = self.ids();
        let reach = pick(&mut self.random, &[0..4, 0..2, 0..1, 3..4]);
        self.rig.chain.reach = reach;
        let done = self
            .rig
            .run(async |bus| write_id(&bus, id(7), &|_| ()).await);
        self.rig.chain.reach = 0..4;
        let takers = self.ids().into_iter().filter(|it| *it == id(7)).count();
        let is_verified = done
            .as_ref()
            .is_ok_and(|it| it.report.outcome == Outcome::Verified);
        assert!(
            takers <= 1 && (takers == 1 || !is_verified),
            "{done:?}; {}",
            self.story
        );
        for (display, id) in self.rig.chain.displays.iter_mut().zip(before) {
            display.id = id;
        }
    }

    pub(super) fn judge_backup(&mut self, truth: &State) {
        let ids = self.ids();
        let id = pick(&mut self.random, &ids);
        let model = self.rig.chain.model.clone();
        let items = everything(&model, &[id]);
        let work = Work::Read(items);
        let job = self.begin(&work);
        let reports = self.rig.finish(&job);
        let backup = assemble_backup(&model, &reports, |_| None, None);
        for (name, saved) in backup.iter().flat_map(|backup| &backup.values) {
            let held = truth.get(&(id, name.clone()));
            let is_true = held.is_none_or(|held| *held == saved.value);
            assert!(is_true, "{id} {name}: {saved:?}; {}", self.story);
        }
    }

    pub(super) fn judge_reads(&self, items: &[Item], reports: &[Report], truth: &State) {
        assert_eq!(reports.len(), items.len(), "{}", self.story);
        for ((id, setting), report) in items.iter().zip(reports) {
            let held = &truth[&(*id, setting.name.clone())];
            let expected = (report.outcome == Outcome::Ok).then_some(held);
            let is_possible = matches!(
                report.outcome,
                Outcome::Ok | Outcome::NoReply | Outcome::Skipped
            );
            assert!(
                is_possible
                    && (report.to.id(), report.subject.name()) == (Some(*id), &*setting.name)
                    && report.value.as_ref() == expected,
                "told {:?}, but it holds {expected:?}; {}",
                lines(std::slice::from_ref(report)),
                self.story
            );
        }
    }

    pub(super) fn judge_write(
        &mut self,
        change: &Change,
        reports: &[Report],
        before: &Value,
        after: &Value,
    ) {
        let is_own =
            |it: &&Report| it.to == change.id.into() && change.setting.is_named(it.subject.name());
        let report = reports.iter().find(is_own).unwrap();
        let wanted = change.value.as_ref().unwrap();
        let ailments = self.rig.display(change.id.get()).ailments.clone();
        let is_held = ailments.stuck || (ailments.sensor_wins && change.setting.is(Role::Dimming));
        let is_true = match report.outcome {
            Outcome::Verified => after == wanted && !ailments.dead,
            Outcome::Acknowledged if self.has_false_acknowledgements() => true,
            Outcome::Acknowledged => (after == wanted || is_held) && !ailments.dead,
            Outcome::Mismatch => {
                let may_differ = is_held || self.has_false_acknowledgements();
                after != wanted && report.value.as_ref() == Some(after) && may_differ
            }
            // Volume may have unmuted it.
            Outcome::Skipped => {
                after == before || (ailments.volume_unmutes && change.setting.is(Role::Mute))
            }
            Outcome::Refused => !ailments.refuses_power.is_zero(),
            Outcome::NoReply => true,
            Outcome::Ok | Outcome::Sent => false,
        };
        assert!(
            is_true && report.wanted() == Some(wanted),
            "told {:?} of writing {wanted}, but it went from {before} to {after}; {}",
            lines(std::slice::from_ref(report)),
            self.story
        );
    }

    pub(super) fn judge_keys(&self, reports: &[Report], presses_before: Vec<u64>) {
        let model = &self.rig.chain.model;
        let sent = Decoder::new(model.family).push(&self.rig.wire().concat());
        for (display, before) in self.rig.chain.displays.iter().zip(presses_before) {
            let told = |outcome| {
                let own = reports
                    .iter()
                    .filter(|it| it.to == display.id.into() && it.subject.name() == "up");
                own.filter(|report| report.outcome == outcome).count()
            };
            let sure = told(Outcome::Acknowledged);
            let unsure = told(Outcome::NoReply);
            let key = model.key("up").unwrap().frame(display.id.into());
            let out = sent
                .iter()
                .filter(|piece| matches!(piece, Piece::Frame { frame, .. } if *frame == key));
            assert_eq!(out.count(), sure + unsure, "keys sent; {}", self.story);
            assert!(
                display.presses - before >= sure as u64 || self.has_false_acknowledgements(),
                "a key never arrived; {}",
                self.story
            );
        }
    }
}
