//! Colours, typefaces and spacing, dark and light.

use crate::site::Severity;
use std::sync::Arc;

use eframe::egui::style::ScrollStyle;
use eframe::egui::{
    self, Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, FontTweak,
    Margin, Shadow, Stroke, Style, TextStyle, Ui, vec2,
};

/// The height of a control, and of a row in a list.
pub(super) const ROW: f32 = 28.0;
pub(super) const CORNER: u8 = 6;
pub(super) const BODY: FontId = FontId::proportional(13.0);
pub(super) const SMALL: FontId = FontId::proportional(12.0);
pub(super) const BYTES: FontId = FontId::monospace(12.0);

pub(super) fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub(super) struct Palette {
    /// Behind the wall.
    pub(super) canvas: Color32,
    pub(super) panel: Color32,
    /// The menu bar and the notice bar.
    pub(super) bar: Color32,
    /// Tiles, dialogs and menus.
    pub(super) card: Color32,
    pub(super) control: Color32,
    pub(super) hover: Color32,
    /// Outlines, and the rails of sliders.
    pub(super) edge: Color32,
    pub(super) text: Color32,
    pub(super) weak: Color32,
    pub(super) accent: Color32,
    pub(super) on_accent: Color32,
    /// Behind what is selected.
    pub(super) selected: Color32,
    good: Color32,
    warning: Color32,
    bad: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

#[expect(
    clippy::unreadable_literal,
    reason = "colours are known by their six digits"
)]
const PALETTES: [Palette; 2] = [
    Palette {
        canvas: rgb(0xECEEF2),
        panel: rgb(0xF8F9FB),
        bar: rgb(0xFFFFFF),
        card: rgb(0xFFFFFF),
        control: rgb(0xE0E4EA),
        hover: rgb(0xD4D9E1),
        edge: rgb(0xB9C0CB),
        text: rgb(0x1A1D23),
        weak: rgb(0x555C68),
        accent: rgb(0x1D5FD1),
        on_accent: rgb(0xFFFFFF),
        selected: rgb(0xDAE7FF),
        good: rgb(0x126B38),
        warning: rgb(0x855200),
        bad: rgb(0xB3261E),
    },
    Palette {
        canvas: rgb(0x0F1013),
        panel: rgb(0x17191D),
        bar: rgb(0x1D2025),
        card: rgb(0x22252B),
        control: rgb(0x2E3239),
        hover: rgb(0x3A3F48),
        edge: rgb(0x4A505B),
        text: rgb(0xE9EBEF),
        weak: rgb(0xA3AAB5),
        accent: rgb(0x4C8DFF),
        on_accent: rgb(0x061024),
        selected: rgb(0x1C3050),
        good: rgb(0x58CF8B),
        warning: rgb(0xF2B84B),
        bad: rgb(0xFF8178),
    },
];

impl Palette {
    pub(super) fn of(ui: &Ui) -> &'static Self {
        &PALETTES[usize::from(ui.visuals().dark_mode)]
    }

    pub(super) fn status(&self, severity: Severity) -> Color32 {
        match severity {
            Severity::Info => self.weak,
            Severity::Good => self.good,
            Severity::Warning => self.warning,
            Severity::Bad => self.bad,
        }
    }

    fn dress(&self, style: &mut Style) {
        style.text_styles = [
            (TextStyle::Small, SMALL),
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Heading, bold(16.0)),
            (TextStyle::Monospace, BYTES),
        ]
        .into();
        style.interaction.selectable_labels = false;
        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(8.0, 4.0);
        spacing.button_padding = vec2(10.0, 4.0);
        spacing.interact_size = vec2(ROW, ROW);
        spacing.menu_margin = Margin::same(8);
        spacing.tooltip_width = 340.0;
        spacing.combo_height = 320.0;
        spacing.icon_width = 16.0;
        spacing.scroll = ScrollStyle {
            dormant_handle_opacity: 0.3,
            bar_width: 8.0,
            ..ScrollStyle::floating()
        };

        let visuals = &mut style.visuals;
        visuals.panel_fill = self.panel;
        visuals.window_fill = self.card;
        visuals.extreme_bg_color = self.canvas;
        visuals.text_edit_bg_color = Some(self.control);
        visuals.weak_text_color = Some(self.weak);
        visuals.hyperlink_color = self.accent;
        visuals.selection.bg_fill = self.accent.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(0.0, self.text);
        visuals.text_cursor.stroke.color = self.accent;
        // A blinking cursor would repaint an idle window.
        visuals.text_cursor.blink = false;
        visuals.window_stroke = Stroke::new(1.0, self.hover);
        visuals.window_corner_radius = 8.into();
        visuals.menu_corner_radius = 8.into();
        visuals.popup_shadow = Shadow {
            offset: [0, 4],
            blur: 16,
            spread: 0,
            color: Color32::from_black_alpha(56),
        };
        visuals.window_shadow = visuals.popup_shadow;
        let widgets = &mut visuals.widgets;
        for (widget, fill) in [
            (&mut widgets.noninteractive, self.control),
            (&mut widgets.inactive, self.control),
            (&mut widgets.hovered, self.hover),
            (&mut widgets.active, self.hover),
            (&mut widgets.open, self.hover),
        ] {
            widget.bg_fill = fill;
            widget.weak_bg_fill = fill;
            widget.bg_stroke = Stroke::NONE;
            widget.corner_radius = CornerRadius::same(CORNER);
            widget.expansion = 0.0;
            widget.fg_stroke = Stroke::new(1.5, self.text);
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, self.control);
    }
}

/// Scripts that these fonts lack come from the system's own.
fn fonts() -> FontDefinitions {
    let icons =
        FontData::from_static(include_bytes!("../../assets/fonts/lucide.ttf")).tweak(FontTweak {
            scale: 1.08,
            y_offset_factor: 0.06,
            ..FontTweak::default()
        });
    let faces = [
        (
            "regular",
            FontData::from_static(include_bytes!("../../assets/fonts/Inter-Regular.otf")),
        ),
        (
            "bold",
            FontData::from_static(include_bytes!("../../assets/fonts/Inter-SemiBold.otf")),
        ),
        (
            "mono",
            FontData::from_static(include_bytes!(
                "../../assets/fonts/JetBrainsMono-Regular.ttf"
            )),
        ),
        ("icons", icons),
    ];
    let mut fonts = FontDefinitions::empty();
    fonts
        .font_data
        .extend(faces.map(|(name, face)| (name.into(), Arc::new(face))));
    for (family, names) in [
        (FontFamily::Proportional, ["regular", "icons"]),
        (bold(0.0).family, ["bold", "icons"]),
        (FontFamily::Monospace, ["mono", "regular"]),
    ] {
        fonts
            .families
            .insert(family, names.map(String::from).into());
    }
    fonts
}

pub(super) fn install(context: &Context) {
    context.set_fonts(fonts());
    context.style_mut_of(egui::Theme::Light, |style| PALETTES[0].dress(style));
    context.style_mut_of(egui::Theme::Dark, |style| PALETTES[1].dress(style));
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub(in crate::ui) fn palettes() -> &'static [Palette] {
        &PALETTES
    }

    /// As WCAG defines it.
    pub(in crate::ui) fn contrast(a: Color32, b: Color32) -> f32 {
        let [a, b] = [a, b]
            .map(egui::Rgba::from)
            .map(|c| 0.2126 * c.r() + 0.7152 * c.g() + 0.0722 * c.b() + 0.05);
        a.max(b) / a.min(b)
    }

    #[test]
    fn every_text_colour_is_legible_on_every_ground() {
        for p in &PALETTES {
            for ink in [p.text, p.weak, p.good, p.warning, p.bad] {
                for ground in [p.canvas, p.panel, p.bar, p.card, p.control, p.selected] {
                    assert!(contrast(ink, ground) >= 4.5, "{ink:?} on {ground:?}");
                }
            }
            assert!(contrast(p.on_accent, p.accent) >= 4.5);
        }
    }
}
