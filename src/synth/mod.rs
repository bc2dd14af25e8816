//! Invented training text, for the kinds of input that the labelled data lacks.
//!
//! `template` expands the rules in `training/`, and each other module writes documents for one
//! task. Everything is seeded, so training is repeatable. Nothing here runs when a person pastes.

pub mod tables;
mod template;

pub mod sections;

pub mod directories;
pub mod mail;

pub mod contacts;
