//! The scene editor: a name, an icon and a key, and a row for each thing that the scene sets.

use eframe::egui::{Button, Grid, RichText, Ui, vec2};

use super::{answer, is_entered, room, submit, title};
use crate::app::{SceneForm, SceneMessage, SceneSetting};
use crate::model::{Kind, Role, Tenths};
use crate::project::{Scene, SceneIcon, SceneKey};
use crate::site::Severity;
use crate::ui::icon;
use crate::ui::theme::{Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::{self, Knob, Slide, Slider, Travel};

const LABEL: f32 = 150.0;
const CONTROL: f32 = 312.0;
const NUMBER: f32 = 76.0;
const LEVEL: &str = "Wall level";

fn icon_menu(ui: &mut Ui, view: View, scene: &mut Scene) {
    let shown = scene.shown_icon(view.project());
    let button = Button::new(icon::of_scene(shown)).right_text(icon::CHEVRON_DOWN);
    let menu = widgets::menu(ui, button, |ui| {
        Grid::new("icons").spacing([4.0, 4.0]).show(ui, |ui| {
            for row in SceneIcon::ALL.chunks(4) {
                for &own in row {
                    let glyph = RichText::new(icon::of_scene(own)).size(18.0);
                    let button = Button::new(glyph)
                        .selected(own == shown)
                        .min_size(vec2(36.0, 36.0));
                    if ui
                        .add(button)
                        .accessible_name(format!("Icon {}", own.name()))
                        .clicked()
                    {
                        scene.icon = Some(own);
                        ui.close();
                    }
                }
                ui.end_row();
            }
        });
    });
    menu.accessible_name("Icon").on_hover_text("Its icon");
}

fn key_menu(ui: &mut Ui, view: View, form: &mut SceneForm) {
    let others = view
        .wall()
        .wall
        .scenes
        .iter()
        .filter(|it| Some(&it.name) != form.own.as_ref());
    let taken: Vec<SceneKey> = others.filter_map(|it| it.key).collect();
    let words = |key: Option<SceneKey>| key.map_or("No key".into(), |key| format!("Key {key}"));
    let menu = widgets::dropdown(ui, &words(form.scene.key), 0.0, |ui| {
        widgets::scroll(ui, Some(280.0), |ui| {
            let free = SceneKey::all().filter(|key| !taken.contains(key));
            for key in std::iter::once(None).chain(free.map(Some)) {
                if widgets::choice(ui, &words(key), key == form.scene.key) {
                    form.scene.key = key;
                }
            }
        });
    });
    menu.accessible_name("Key")
        .on_hover_text("In Operate, this key recalls the scene.");
}

/// Returns whether it is to be taken out of the scene.
fn row(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui)) -> bool {
    widgets::keyed(ui, label, |ui| {
        widgets::labelled(ui, label, LABEL, |ui| {
            let left = ui.cursor().left();
            ui.allocate_ui(vec2(CONTROL, ROW), control);
            ui.add_space((left + CONTROL + 8.0 - ui.cursor().left()).max(0.0));
            widgets::icon_button(ui, icon::CLOSE, &format!("Leave {label} alone"), Ok(())).clicked()
        })
    })
}

fn one_of(
    ui: &mut Ui,
    label: &str,
    labels: &[&str],
    chosen: Option<usize>,
    other: &str,
) -> Option<usize> {
    if chosen.is_some() && widgets::segments_width(ui, labels) <= CONTROL {
        return widgets::segments(ui, label, labels, chosen, Some(CONTROL));
    }
    widgets::select(
        ui,
        label,
        chosen.map_or(other, |at| labels[at]),
        labels,
        chosen,
        CONTROL,
    )
}

fn slider(ui: &mut Ui, label: &str, value: Option<f64>, [min, max, step]: [f64; 3]) -> Option<f64> {
    let knob = value.map_or(Knob::None, Knob::At);
    let width = CONTROL - NUMBER - 8.0;
    let (slides, _) = Slider {
        label,
        knob,
        min,
        max,
        step,
        width,
        takes_keys: true,
    }
    .show(ui);
    slides.into_iter().rev().find_map(|slide| {
        let (Slide::Moved(travel) | Slide::Released(travel) | Slide::Stepped(travel)) = slide;
        if let Travel::To(value) = travel {
            Some(value)
        } else {
            None
        }
    })
}

fn value(ui: &mut Ui, offer: &SceneSetting, text: &mut String) {
    let (setting, label) = (offer.setting, &offer.setting.label);
    let read = setting.parse(text).ok();
    match &setting.kind {
        Kind::Choice(_) => {
            let name = read.map_or_else(|| text.clone(), |it| it.to_string());
            let chosen = offer.choices.iter().position(|it| *it.name == *name);
            let labels: Vec<&str> = offer.choices.iter().map(|it| it.label.as_str()).collect();
            if let Some(at) = one_of(ui, label, &labels, chosen, text) {
                *text = offer.choices[at].name.to_string();
            }
        }
        Kind::Number(range) => {
            let ends = [range.min, range.max, range.step].map(Tenths::get);
            if let Some(number) = slider(ui, label, read.and_then(|it| it.number()), ends) {
                *text = range.nearest(number).to_string();
            }
            widgets::number_field(ui, label, text, &range.unit, NUMBER);
        }
        Kind::Time { .. } => drop(widgets::field(ui, label, text, &setting.allowed(), NUMBER)),
    }
}

fn level(ui: &mut Ui, level: &mut u8) {
    let slid = slider(ui, LEVEL, Some((*level).into()), [0.0, 100.0, 1.0]);
    let entry = widgets::Entry {
        label: LEVEL,
        shown: format!("{level}%"),
        hint: "",
        width: NUMBER,
        colour: None,
    };
    let typed = entry.show(ui).and_then(|entered| match entered {
        widgets::Entered::Typed(text) => text.trim_end_matches(['%', ' ']).trim().parse().ok(),
        widgets::Entered::Stepped(by) => Some(f64::from(*level) + f64::from(by)),
    });
    if let Some(new) = slid.or(typed).filter(|it| it.is_finite()) {
        *level = new.clamp(0.0, 100.0).round() as u8;
    }
}

fn rows(ui: &mut Ui, view: View, scene: &mut Scene, offers: &[SceneSetting]) {
    let setting = |ui: &mut Ui, scene: &mut Scene, offer: &SceneSetting| {
        let name = &*offer.setting.name;
        if let Some(text) = scene.set.get_mut(name)
            && row(ui, &offer.setting.label, |ui| value(ui, offer, text))
        {
            scene.set.remove(name);
        }
    };
    let (power, others): (Vec<_>, Vec<_>) =
        offers.iter().partition(|it| it.setting.is(Role::Power));
    for offer in power {
        setting(ui, scene, offer);
    }
    scene.layout.take_if(|own| {
        let names: Vec<&str> = view
            .wall()
            .wall
            .layouts
            .iter()
            .map(|it| it.name.as_str())
            .collect();
        row(ui, "Layout", |ui| {
            let chosen = names.iter().position(|name| name == own);
            if let Some(at) = one_of(ui, "Layout", &names, chosen, own) {
                *own = names[at].into();
            }
        })
    });
    scene
        .level
        .take_if(|own| row(ui, LEVEL, |ui| level(ui, own)));
    for offer in others {
        setting(ui, scene, offer);
    }
    // Another wall's model may take it, and so the file has kept it.
    scene.set.retain(|name, text| {
        let unused = |ui: &mut Ui| drop(ui.weak(format!("{text} (no display here has it)")));
        offers.iter().any(|it| it.setting.is_named(name)) || !row(ui, name, unused)
    });
}

fn add_menu(ui: &mut Ui, view: View, scene: &mut Scene, offers: &[SceneSetting]) {
    let dims = offers.iter().any(|it| it.setting.is(Role::Dimming));
    let is_dimmed = scene.level.is_some() || scene.set.contains_key(Role::Dimming.name());
    let items = |ui: &mut Ui| {
        if scene.layout.is_none() && widgets::choice(ui, "Layout", false) {
            scene.layout = Some(view.wall().layout().name.clone());
        }
        if dims && !is_dimmed && widgets::choice(ui, LEVEL, false) {
            scene.level = Some(100);
        }
        let is_new = |it: &&SceneSetting| {
            !(scene.set.contains_key(&*it.setting.name)
                || is_dimmed && it.setting.is(Role::Dimming))
        };
        let new: Vec<&SceneSetting> = offers.iter().filter(is_new).collect();
        for group in new.chunk_by(|a, b| a.setting.group == b.setting.group) {
            ui.add_space(8.0);
            ui.label(
                RichText::new(group[0].setting.group.label())
                    .small()
                    .color(Palette::of(ui).weak),
            );
            ui.add_space(2.0);
            for offer in group {
                if widgets::choice(ui, &offer.setting.label, false) {
                    scene
                        .set
                        .insert(offer.setting.name.to_string(), offer.first_value());
                }
            }
        }
    };
    let button = Button::new((icon::PLUS, "Add a setting"));
    let menu = widgets::menu(ui, button, |ui| {
        ui.set_min_width(220.0);
        widgets::scroll(ui, Some(320.0), items);
    });
    menu.accessible_name("Add a setting");
}

pub(super) fn show(ui: &mut Ui, view: View, form: &mut SceneForm) {
    let is_new = form.own.is_none();
    title(
        ui,
        if is_new {
            "Add a scene"
        } else {
            "Change the scene"
        },
    );
    let before = form.scene.clone();
    let mut is_submitted = false;
    ui.horizontal(|ui| {
        let field = widgets::field(
            ui,
            "Scene name",
            &mut form.scene.name,
            "Name, such as Morning",
            350.0,
        );
        is_submitted = is_entered(&field);
        if widgets::focus_first(&field) {
            widgets::select_all(&field, &form.scene.name);
        }
        icon_menu(ui, view, &mut form.scene);
        key_menu(ui, view, form);
    });
    ui.add_space(8.0);
    widgets::weak(
        ui,
        "It sets these, and leaves the rest alone. Nothing is sent now.",
    );
    ui.add_space(4.0);
    let offers = view.workspace.scene_settings();
    widgets::scroll(ui, Some(room(ui) - 120.0), |ui| {
        rows(ui, view, &mut form.scene, &offers);
    });
    ui.add_space(8.0);
    ui.horizontal(|ui| {
        add_menu(ui, view, &mut form.scene, &offers);
        view.item(ui, "Take from the wall", SceneMessage::TakeFromWall)
            .on_hover_text("Reads what the wall does now, and fills that in.");
        if view.workspace.taking.is_reading() {
            ui.weak("Reading…");
        }
    });
    if form.scene != before {
        form.error = None;
        form.remarks.clear();
    }
    for remark in &form.remarks {
        widgets::status(ui, Severity::Info, remark);
    }
    if let Some(error) = &form.error {
        widgets::status(ui, Severity::Bad, error.to_string());
    }
    if submit(ui, view, if is_new { "Add" } else { "Keep" }, is_submitted) {
        match form.edit(view.workspace) {
            Ok(edit) => answer(view, edit),
            Err(error) => form.error = Some(error),
        }
    }
}
