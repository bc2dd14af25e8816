//! Measures models against labelled data, a module a task. `docs/figures.md` defines the figures.

pub mod tables;

pub mod sections;

pub mod lists;
pub mod mail;
pub mod pages;

pub mod entities;

pub mod contacts;

pub mod annotate;
