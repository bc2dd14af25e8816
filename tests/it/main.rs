//! The integration tests, as one program, because each further one takes as long again to link.

mod annotate;
mod book;
mod cards;
mod cli;
mod entities;
mod export;
mod input;
mod parser;
mod program;
mod sections;
mod segment;
mod tables;
mod terminal;
mod training;
