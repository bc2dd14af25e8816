//! Makes model files from labelled data and from the invented text of `synth`, a module a task.
//!
//! The annotator is not here: it ships no model, so learning from examples is part of using it.

pub mod tables;

pub mod sections;

pub mod cuts;
pub mod mail;

pub mod entities;

pub mod contacts;
