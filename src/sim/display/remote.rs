//! What a simulated display does with the keys of its remote.

use super::Display;
use crate::model::{Key, Role, Value};

impl Display {
    pub(super) fn press(&mut self, key: &Key) {
        self.presses += 1;
        let rows = self.menu_rows().len().max(1);
        if let Some(role @ (Role::Power | Role::Input | Role::Mute)) = key.role {
            return self.cycle(role.name());
        }
        match (key.name.as_str(), self.menu) {
            ("menu", None) => self.menu = Some(0),
            ("menu" | "exit" | "select", _) => {
                self.menu = None;
                self.shows_id = false;
            }
            ("set-id" | "info", _) => self.shows_id = true,
            ("set-id-exit", _) => self.shows_id = false,
            ("down", Some(row)) => self.menu = Some((row + 1) % rows),
            ("up", Some(row)) => self.menu = Some((row + rows - 1) % rows),
            (side @ ("left" | "right"), menu) => {
                let in_menu = menu.and_then(|row| self.menu_rows().get(row).copied());
                let Some(setting) = in_menu.or(self.model.role(Role::Volume)).cloned() else {
                    return;
                };
                let now = self.value(&setting.name).and_then(|value| value.number());
                if let Some((range, now)) = setting.range().zip(now) {
                    self.set(
                        &setting.name,
                        &range.nearest(now + if side == "left" { -1.0 } else { 1.0 }),
                    );
                }
            }
            _ => {}
        }
    }

    /// Steps a setting on to its next choice.
    fn cycle(&mut self, name: &str) {
        let Some((setting, now)) = self.model.setting(name).cloned().zip(self.value(name)) else {
            return;
        };
        let mut from_now = setting
            .choices()
            .iter()
            .chain(setting.choices())
            .skip_while(|choice| !now.is(&choice.name));
        if let Some(next) = from_now.nth(1) {
            self.set(name, &Value::Name(next.name.clone()));
        }
    }
}
