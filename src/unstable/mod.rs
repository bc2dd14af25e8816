//! What the program, its tests and its benchmarks use of the library, by name.
//!
//! Nothing here is part of the API: it may change in any release.
//! Nothing else leaves the crate, so the compiler reports any other item that is unused.

pub use crate::parallel::ParallelMap;

pub mod annotate;
pub mod book;
pub mod chart;
pub mod contact;
pub mod entities;
pub mod eval;
pub mod export;
pub mod input;
pub mod learn;
pub mod mail;
pub mod sections;
pub mod segment;
pub mod synth;
pub mod tables;
pub mod text;
pub mod train;
