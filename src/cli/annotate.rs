//! `cardfill annotate`, and `cardfill --dtd DTD --model MODEL PAGE`, which reviews a page first.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use cardfill::unstable::annotate::{Annotation, Annotator, Dtd, Model, Page, Pins};
use cardfill::unstable::book::default_path;
use cardfill::unstable::export::write_file;
use cardfill::unstable::input::{Encoding, Format, leaves_of, read_xml};
use cardfill::unstable::learn::read_model_file;
use clap::Args;

use super::destination::{Destination, with_advice};
use super::input::{read_file, tell};
use crate::tui;

#[derive(Args)]
pub struct Arguments {
    /// A page of HTML, or plain text [default: standard input]
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    page: PathBuf,
    /// The DTD that the XML must be valid for
    #[arg(long)]
    dtd: PathBuf,
    /// A model from `cardfill train annotate`
    #[arg(long, value_name = "PATH")]
    model: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// The page's encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        let annotator = annotator(&self.dtd, &self.model)?;
        let page = page(&self.page, self.encoding)?;
        let (name, pins) = (name_of(&self.page), Pins::new());
        let evidence = annotator.weigh(&page).context(name.clone())?;
        let annotation = annotator.annotate(&evidence, &pins)?;
        annotator.check(&annotation).context(name.clone())?;

        let xml =
            annotator.xml(&page, &annotation, &system_id(&self.dtd, self.destination.path())?);
        let mut sink = self.destination.sink()?;
        sink.write_all(xml.as_bytes())?;
        sink.finish().map_err(with_advice)?;
        for (element, count) in annotator.lacking(&annotation) {
            tell(&format!(
                "{name}: no text was found for {count} required <{element}>, written empty."
            ));
        }
        let doubts = annotation.doubts(&annotator.probabilities(&evidence, &pins), &pins).len();
        if doubts > 0 {
            tell(&format!(
                "{name}: in doubt about {doubts} of {} pieces of text. `cardfill --dtd DTD --model MODEL PAGE` shows which.",
                page.leaves.len()
            ));
        }
        Ok(ExitCode::SUCCESS)
    }
}

#[derive(Args)]
pub struct Review {
    /// Review FILE as a page to be turned into XML for this DTD
    #[arg(long, requires = "model", help_heading = "Annotating a page")]
    dtd: Option<PathBuf>,
    /// With --dtd, a model from `cardfill train annotate`
    #[arg(long, value_name = "PATH", requires = "dtd", help_heading = "Annotating a page")]
    model: Option<PathBuf>,
}

impl Review {
    pub fn is_asked_for(&self) -> bool {
        self.dtd.is_some()
    }

    pub fn run(
        &self,
        files: &[PathBuf],
        encoding: Option<Encoding>,
        book: Option<PathBuf>,
    ) -> Result<ExitCode> {
        let path = match files {
            [path] => Some(path.as_path()),
            [] if !io::stdin().is_terminal() => Some(Path::new("-")),
            _ => None,
        };
        let usage_error = match (&self.dtd, &self.model, path) {
            _ if !tui::has_terminal() => {
                "the review needs a terminal, and there is none. In a script, use `cardfill annotate`."
            }
            (Some(dtd), Some(model), Some(path)) => {
                return review(path, dtd, model, encoding, &book.map_or_else(default_path, Ok)?);
            }
            _ => "name one page to review: cardfill --dtd DTD --model MODEL PAGE",
        };
        tell(usage_error);
        Ok(ExitCode::from(2))
    }
}

fn review(
    path: &Path,
    dtd: &Path,
    model: &Path,
    encoding: Option<Encoding>,
    book: &Path,
) -> Result<ExitCode> {
    let (annotator, page) = (annotator(dtd, model)?, page(path, encoding)?);
    let export = |annotation: &Annotation, target: &Path, overwrite| {
        let xml = annotator.xml(&page, annotation, &system_id(dtd, Some(target))?);
        write_file(target, overwrite, xml.as_bytes())
    };
    // Beside the page, the XML is ready to be a further example.
    let target =
        if path == Path::new("-") { "page.xml".into() } else { path.with_extension("xml") };
    tui::PageReview::new(&annotator, &page, book, &target, &export).context(name_of(path))?.run()
}

/// How a document at `output` refers to its DTD: by name if they share a folder, so that the two
/// can be moved together, and otherwise by a path that holds wherever the document is put.
fn system_id(dtd: &Path, output: Option<&Path>) -> io::Result<String> {
    let dtd = std::path::absolute(dtd)?;
    let folder = |file: &Path| std::path::absolute(file).ok()?.parent()?.canonicalize().ok();
    let is_beside = output.and_then(folder).is_some_and(|own| Some(own) == folder(&dtd));
    Ok(match dtd.file_name().map(|name| name.to_string_lossy()) {
        Some(name) if is_beside && !name.contains(':') => name.into(),
        _ => {
            let path = dtd.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            format!("file:///{}", path.trim_start_matches('/'))
        }
    })
}

pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

pub fn dtd(path: &Path) -> Result<Dtd> {
    read_xml(path).and_then(|text| Dtd::parse(&text)).context(name_of(path))
}

pub fn page(path: &Path, encoding: Option<Encoding>) -> Result<Page> {
    let is_text = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("txt"));
    let file = read_file(path, is_text.then_some(Format::Text), encoding)?;
    leaves_of(&file).context(file.name)
}

pub fn annotator(dtd_path: &Path, model: &Path) -> Result<Annotator> {
    let dtd = dtd(dtd_path)?;
    let model = read_model_file(model, Model::from_bytes)?;
    Annotator::new(dtd, model).context(name_of(dtd_path))
}
