//! Every byte that went over the links, and a line to send bytes by hand.

use eframe::egui::{Align2, Button, Key, ScrollArea, Ui};

use super::bytes::{Notation, has_ascii_link};
use super::column;
use crate::app::{FileMessage, Message, PathUse, Remote};
use crate::bus::Direction;
use crate::project::{Link, LinkKey};
use crate::protocol::Family;
use crate::site::Severity;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, strings};

#[derive(Default)]
pub(super) struct RawSend {
    text: String,
    link: Option<LinkKey>,
}

impl RawSend {
    fn show(&mut self, ui: &mut Ui, view: View) {
        let open: Vec<&Link> = view
            .project()
            .links
            .iter()
            .filter(|link| view.engine.is_connected(link.key))
            .collect();
        let link = open
            .iter()
            .find(|link| Some(link.key) == self.link)
            .or(open.first());
        let hint = match link.map(|link| link.config.model.family) {
            Some(Family::Ascii) => "Raw send, as in 001PWRW-ON0",
            _ => "Raw send, as in F5 88 01 FE FE 01",
        };
        let field = widgets::field(
            ui,
            "Raw bytes",
            &mut self.text,
            hint,
            (ui.available_width() - 170.0).clamp(80.0, 240.0),
        );
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if open.len() > 1
            && let Some(link) = link
        {
            widgets::dropdown(ui, &link.label(), 0.0, |ui| {
                for own in &open {
                    if widgets::choice(ui, &own.label(), own.key == link.key) {
                        self.link = Some(own.key);
                    }
                }
            });
        }
        let send = widgets::allowed(
            ui,
            link.map(drop).ok_or("Connect a link first."),
            Button::new("Send"),
        );
        if (send.clicked() || is_entered)
            && let Some(link) = link
        {
            view.send(Remote::Raw {
                link: link.key,
                text: self.text.clone(),
                agreed: false,
            });
            field.request_focus();
        }
    }
}

/// From the right.
pub(super) fn exports(ui: &mut Ui, view: View) {
    let log = &view.workspace.links.log;
    let may = match log.shown() {
        0 => Err("The log shows nothing."),
        _ => Ok(()),
    };
    ui.spacing_mut().item_spacing.x = 0.0;
    let mut is_clicked = |label| {
        let button = Button::new(label).frame_when_inactive(false);
        widgets::allowed(ui, may, button).clicked()
    };
    let [clear, save, copy] = ["Clear", "Save the log…", "Copy"].map(&mut is_clicked);
    if clear {
        view.send(Message::ClearLog);
    }
    if save {
        view.send(FileMessage::Pick(PathUse::Text {
            name: "traffic",
            text: log.file(view.project()),
        }));
    }
    if copy {
        strings::copy(ui, view, log.text(), "the log");
    }
}

fn filter(ui: &mut Ui, view: View) {
    let mut filter = view.workspace.links.log.filter.clone();
    let width = (ui.available_width() * 0.25).min(160.0);
    if widgets::field(
        ui,
        "Filter the log",
        &mut filter,
        &format!("{}  Filter", icon::SEARCH),
        width,
    )
    .changed()
    {
        view.send(Message::FilterLog(filter));
    }
}

pub(super) fn show(ui: &mut Ui, view: View, raw: &mut RawSend, notation: Notation) {
    widgets::row_ends(ui, |ui| raw.show(ui, view), |ui| filter(ui, view));
    if let Some((severity, reply)) = &view.workspace.panels.remote.raw_reply {
        widgets::status(ui, *severity, reply);
    }
    let log = &view.workspace.links.log;
    let links = &view.project().links;
    let palette = Palette::of(ui);
    if log.shown() == 0 {
        let text = if log.filter.is_empty() {
            "Nothing has been sent. Connect, and select a display."
        } else {
            "No line has those words. Try fewer."
        };
        widgets::weak(ui, text);
    }
    let bytes_width = if notation == Notation::Hex && has_ascii_link(view) {
        290.0
    } else {
        140.0
    };
    widgets::list(
        ui,
        ScrollArea::vertical()
            .id_salt("traffic")
            .stick_to_bottom(true),
        20.0,
        log.shown(),
        |ui, at| {
            let line = log.line(at);
            let mut rest = ui.max_rect();
            let direction = line.traffic.direction();
            let bytes = notation.show(&line.traffic.bytes);
            let ink = match direction {
                Direction::Out => palette.text,
                Direction::In => palette.weak,
                Direction::Dropped => palette.status(Severity::Warning),
            };
            let bytes_width = (bytes.len() as f32 * 7.2 + 16.0).clamp(bytes_width, 400.0);
            let cells = [
                (
                    Text::new(line.clock(), palette.weak).font(theme::BYTES),
                    98.0,
                ),
                (
                    Text::new(&*line.link, palette.weak).font(theme::SMALL),
                    if links.len() > 1 { 96.0 } else { 0.0 },
                ),
                (Text::new(direction.label(), ink).font(theme::SMALL), 40.0),
                (Text::new(bytes, ink).font(theme::BYTES), bytes_width),
                (
                    Text::new(line.traffic.meaning(), ink).font(theme::SMALL),
                    f32::INFINITY,
                ),
            ];
            for (text, width) in cells {
                text.paint(ui.painter(), column(&mut rest, width), Align2::LEFT_CENTER);
            }
        },
    );
}
