//! Reads the labelled files that `train` and `eval` are given.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cardfill::unstable::contact::{Example, read_examples};
use cardfill::unstable::eval::pages::{GoldPage, read_gold_pages};
use cardfill::unstable::input::{Format, Source};
use cardfill::unstable::mail::{LabelledText, read_labelled};
use cardfill::unstable::sections::{Document, documents_from_jsonl};
use cardfill::unstable::tables::LabelledLines;

use super::input::{read_file, read_text};

/// Labelled contacts, in markup or JSON Lines.
pub fn read_contacts(paths: &[PathBuf]) -> Result<Vec<Example>> {
    let files: Vec<Vec<Example>> =
        paths.iter().map(|path| read_examples(path)).collect::<cardfill::Result<_>>()?;
    Ok(files.concat())
}

/// Labelled messages and contacts, in JSON Lines.
pub fn read_messages(paths: &[PathBuf]) -> Result<Vec<LabelledText>> {
    let files = paths.iter().map(|path| read_labelled(path));
    Ok(files.collect::<cardfill::Result<Vec<_>>>()?.concat())
}

/// Whole pages with their contacts.
pub fn read_gold(paths: &[PathBuf]) -> Result<Vec<GoldPage>> {
    let files = paths.iter().map(|path| read_gold_pages(path));
    Ok(files.collect::<cardfill::Result<Vec<_>>>()?.concat())
}

/// Labelled pages, in JSON Lines.
pub fn read_pages(paths: &[PathBuf]) -> Result<Vec<Document>> {
    let read = |path: &Path| {
        let file = read_text(path, Some(Format::Jsonl), None)?;

        anyhow::Ok(documents_from_jsonl(&file.name, &file.text)?)
    };
    Ok(paths.iter().map(|path| read(path)).collect::<Result<Vec<_>>>()?.concat())
}

/// The texts that have lines, those of a folder in the order of their names.
pub fn read_table_lines(paths: &[PathBuf]) -> Result<Vec<LabelledLines>> {
    let mut texts = Vec::new();
    for path in paths {
        let mut files = vec![path.clone()];
        if let Ok(entries) = path.read_dir() {
            files = entries.flatten().map(|entry| entry.path()).collect();
            files.retain(|file| file.extension().is_some_and(|ending| ending == "tsv"));
            files.sort();
            ensure!(
                !files.is_empty(),
                "{} holds no .tsv file. Give the folder with the labelled files.",
                path.display()
            );
        }
        for file in files {
            let file = read_file(&file, Some(Format::Text), None)?;
            texts.push(LabelledLines::parse(
                &file.name,
                &Source::of(&file, Some(Format::Text))?.text,
            )?);
        }
    }
    texts.retain(|text| !text.lines.is_empty());
    Ok(texts)
}
