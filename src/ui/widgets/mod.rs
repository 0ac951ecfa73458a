//! Controls in our own look. They know nothing of walls or displays.

mod button;
mod entry;
mod focus;
mod fold;
mod layout;
mod menu;
mod segments;
mod slider;
mod switch;
mod text;

pub(super) use button::{allowed, icon_button, primary};
pub(super) use entry::{
    Entered, Entry, field, number_field, select_all, stepper, stepper_after, take_half_typed,
};
pub(super) use focus::{focus_first, focus_ring, hold_keys, keyboard_in_use};
pub(super) use fold::fold;
pub(super) use layout::{follow_focus, keyed, labelled, list, row_ends, scroll, wrapping_list};
pub(super) use menu::{choice, dropdown, icon_menu, menu, panel_menu, roomy, select};
pub(super) use segments::{segments, segments_width};
pub(super) use slider::{Knob, Slide, Slider, Travel};
pub(super) use switch::switch;
pub(super) use text::{Text, status, status_as, strong, weak};
