//! The app with no window and no threads, over simulated walls on a fake clock.

mod any_order;
mod arrears;
mod assign;
mod back;
mod charge;
mod display_test;
mod documented;
mod guide;
mod harness;
mod level;
mod links;
mod listing;
mod matching;
mod operate;
mod orders;
mod released;
mod schedule;
mod staff;
mod status;

mod walls;
mod watching;
