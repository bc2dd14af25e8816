//! The model that an option names, or else the shipped one.

use std::path::Path;

use anyhow::Result;
use cardfill::Parser;
use cardfill::unstable::mail::MailModel;
use cardfill::unstable::segment::{CutModel, Finder};
use cardfill::unstable::tables::TableModel;

/// The parser of a model file, or the shipped one.
pub fn parser(model: Option<&Path>) -> Result<Parser> {
    Ok(model.map_or_else(|| Ok(Parser::new()), Parser::from_file)?)
}

/// The line labeller of a model file, or the shipped one.
pub fn mail_model(path: Option<&Path>) -> Result<MailModel> {
    Ok(path.map_or_else(|| Ok(MailModel::shipped()), MailModel::from_file)?)
}

/// The shipped models, or those with the score of a model file.
pub fn finder(cuts: Option<&Path>) -> Result<Finder> {
    let cuts = cuts.map_or_else(|| Ok(CutModel::shipped()), CutModel::from_file)?;
    Ok(Finder { cuts, ..Finder::default() })
}

/// The line labeller of a model file, or the shipped one.
pub fn table_model(path: Option<&Path>) -> Result<TableModel> {
    Ok(path.map_or_else(|| Ok(TableModel::shipped().clone()), TableModel::from_file)?)
}
