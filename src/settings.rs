//! The settings file: a few defaults for the form, `import` and `export`.
//!
//! `parse` does not read it, so that the same input always gives the same output.

use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use cardfill::unstable::export::{E164, Format};
use serde::{Deserialize, Serialize};

const VERSION: i64 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    version: i64,
    /// The country that international phone numbers assume. Empty for none.
    pub country: String,
    pub export_format: String,
    /// Whether the case of every new contact is mended.
    pub mend_case: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        let export_format = Format::default().name().into();
        Settings { version: VERSION, country: String::new(), export_format, mend_case: false }
    }
}

impl Settings {
    pub fn path() -> Result<PathBuf> {
        let named = std::env::var_os("CARDFILL_SETTINGS").map(PathBuf::from);
        let usual = || Some(dirs::config_dir()?.join("cardfill").join("settings.toml"));
        named
            .or_else(usual)
            .context("cannot find your settings folder. Name a file with CARDFILL_SETTINGS.")
    }

    /// The user's settings, or the defaults if there is no file.
    pub fn load() -> Result<Settings> {
        let Ok(path) = Settings::path() else { return Ok(Settings::default()) };
        let settings = match std::fs::read_to_string(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Settings::default()),
            text => text.map_err(Into::into).and_then(|text| Settings::parse(&text)),
        };
        settings.with_context(|| format!("correct or delete the settings in {}", path.display()))
    }

    fn parse(text: &str) -> Result<Settings> {
        let table: toml::Table = text.trim_start_matches('\u{feff}').parse()?;
        let version = table.get("version").and_then(toml::Value::as_integer).unwrap_or(VERSION);
        ensure!(
            version <= VERSION,
            "they are from a newer cardfill (version {version}; this one reads {VERSION})"
        );
        let settings: Settings = table.try_into()?;
        settings.check()?;
        Ok(settings)
    }

    /// Fails if a value means nothing.
    pub fn check(&self) -> Result<()> {
        if self.format().is_none() {
            let names: Vec<&str> = Format::all().map(Format::name).collect();
            bail!(
                "{:?} is not an export format. Use one of: {}.",
                self.export_format,
                names.join(", ")
            );
        }
        self.assumed_country().map(drop)
    }

    pub fn format(&self) -> Option<Format> {
        Format::named(&self.export_format)
    }

    pub fn assumed_country(&self) -> Result<Option<E164>> {
        Ok((!self.country.is_empty()).then(|| E164::assuming(&self.country)).transpose()?)
    }
}
