//! `cardfill settings [NAME VALUE]`: shows the settings, or changes one.

use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardfill::unstable::export::{Overwrite, write_file};
use clap::{Args, ValueEnum};

use super::input::tell;
use crate::settings::Settings;

#[derive(Args)]
pub struct Arguments {
    /// The setting to change [default: show them all]
    #[arg(requires = "value")]
    name: Option<Name>,
    value: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
enum Name {
    /// The country that international phone numbers assume, such as US; "" for none
    Country,
    /// What exports write unless told otherwise, such as xlsx or vcard
    ExportFormat,
    /// true to mend the case of every new contact
    MendCase,
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        let (path, mut settings) = (Settings::path()?, Settings::load()?);
        if let Some((name, value)) = self.name.zip(self.value) {
            match name {
                Name::Country => settings.country = value,
                Name::ExportFormat => settings.export_format = value,
                Name::MendCase => {
                    settings.mend_case =
                        value.parse().ok().context("mend_case is true or false.")?
                }
            }
            settings.check()?;
            let folder = path.parent().unwrap_or(&path);
            std::fs::create_dir_all(folder)
                .with_context(|| format!("cannot create {}", folder.display()))?;
            write_file(&path, Overwrite::Yes, toml::to_string(&settings)?.as_bytes())?;
        }
        write!(std::io::stdout(), "{}", toml::to_string(&settings)?)?;
        tell(&format!(
            "the settings {} {}",
            if path.exists() { "are in" } else { "would be in" },
            path.display()
        ));
        Ok(ExitCode::SUCCESS)
    }
}
