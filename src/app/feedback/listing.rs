//! A list about many displays, in which those that fare alike share a line.

use std::collections::{BTreeSet, HashMap};

use crate::project::{DisplayKey, Project};

/// Lines under headings, such as the names of settings. Both keep the order of their first mention.
#[derive(Default)]
pub(in crate::app) struct Listing {
    headings: Vec<String>,
    /// By heading and words: the line's turn, and its displays.
    lines: HashMap<(usize, String), (usize, BTreeSet<DisplayKey>)>,
}

impl Listing {
    pub(in crate::app) fn add(&mut self, heading: &str, key: DisplayKey, words: impl Into<String>) {
        let known = self.headings.iter().position(|own| own == heading);
        let heading = known.unwrap_or_else(|| {
            self.headings.push(heading.into());
            self.headings.len() - 1
        });
        let turn = self.lines.len();
        let line = self.lines.entry((heading, words.into()));
        line.or_insert((turn, BTreeSet::new())).1.insert(key);
    }

    pub(in crate::app) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The rows of a question. A heading stands beside its first line only.
    pub(in crate::app) fn rows(mut self, project: &Project) -> Vec<(String, String)> {
        let mut lines = Vec::from_iter(self.lines);
        lines.sort_by_key(|((heading, _), (turn, _))| (*heading, *turn));
        let mut rows = Vec::new();
        for ((heading, words), (_, keys)) in lines {
            let whom = project.describe_all(&Vec::from_iter(keys));
            let heading = std::mem::take(&mut self.headings[heading]);
            rows.push((heading, format!("{whom}: {words}")));
        }
        rows
    }
}
