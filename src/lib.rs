//! Wallwright.
mod link;
mod model;
mod project;
mod protocol;
mod sim;
mod text;
mod wall;
