//! `cardfill forget`: resets the personal layer.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::book::existing_book;

pub fn run(book: Option<PathBuf>) -> Result<ExitCode> {
    if let Some(book) = existing_book(book)? {
        book.forget_lessons()?;
        eprintln!(
            "Forgot what your corrections taught. Your contacts and their pins are unchanged."
        );
    }
    Ok(ExitCode::SUCCESS)
}
