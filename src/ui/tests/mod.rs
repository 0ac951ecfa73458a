//! The whole window, driven by pointer and keys, over the real worker and a simulated chain.

mod access;
mod adapters;
mod canvas;
mod driver;
mod files;
mod folded;
mod guide;
mod history;
mod keyboard;
mod matching;
mod operate;
mod patterns;
mod plain;
mod remote;
mod schedule;
mod service;
mod settings;
mod setup;
mod spreadsheet;
mod staff;
mod troubles;
mod wall;
mod walls;
