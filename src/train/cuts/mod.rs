//! Trains the score that chooses where contacts begin and end.
//!
//! | step | module |
//! | --- | --- |
//! | gather real pages and messages, and compose lists, threads and tables of real contacts | `texts` |
//! | say what each run of a text would gain | `gains` |
//! | grow the trees | `boosting` |
//!
//! The other models are used as they are shipped, so this one is trained after them. The exception
//! is the tree CRF on real pages. The shipped one has learnt from them, and the score would come to
//! trust it too much, so one that knows only invented pages stands in for it.

mod boosting;
mod gains;
mod texts;

use boosting::{Instance, TREES, boost};
pub use texts::CutData;
use texts::{Gold, TrainingText, fold_of};

use crate::Result;
use crate::eval::lists::{ListFigures, measure_lists};
use crate::eval::pages::PageResult;
use crate::input::html;
use crate::input::limits::checked_lines;
use crate::learn::{LabelSet, Progress};
use crate::mail::MailModel;
use crate::parallel::ParallelMap;
use crate::sections::{Method, SectionModel};
use crate::segment::Finder;
use crate::segment::cut::features::{Candidates, Describer};
use crate::segment::cut::{Analysis, CutModel, Medium, PieceParser};
use crate::synth::sections::invent_record;
use crate::train::sections::SectionTraining;

/// The texts of some data, described and ready to be learnt.
pub struct CutTraining<'a> {
    data: &'a CutData,
    seed: u64,
    /// Each with the fold that its real text came from.
    instances: Vec<(Option<usize>, Instance)>,
}

/// The end results on what each fold's model had not seen.
#[derive(Default)]
pub struct CrossValidation {
    /// For each page in turn, its result as it is and as copied text.
    pub pages: Vec<[PageResult; 2]>,
    pub lists: ListFigures,
}

impl<'a> CutTraining<'a> {
    /// The same data and seed give the same models.
    pub fn new(data: &'a CutData, seed: u64, progress: &dyn Progress) -> Result<CutTraining<'a>> {
        let (texts, finder) = (data.texts(seed)?, Finder::default());
        let parser = PieceParser::new(&finder.parser);
        let stand_in = (!data.pages.is_empty()).then(|| stand_in(seed, progress)).transpose()?;
        progress.begin("texts", texts.len());
        let describe = |text: &TrainingText| {
            progress.advance();
            let sections = stand_in.as_ref().filter(|_| text.is_real_page);
            Some((text.fold, instance_of(text, &finder.mail, sections, &parser)?))
        };
        Ok(CutTraining {
            data,
            seed,
            instances: texts.iter().par_map(describe).flatten().collect(),
        })
    }

    pub fn train(&self, progress: &dyn Progress) -> CutModel {
        self.train_without(None, progress)
    }

    fn train_without(&self, held_out: Option<usize>, progress: &dyn Progress) -> CutModel {
        let kept =
            self.instances.iter().filter(|(fold, _)| held_out.is_none() || *fold != held_out);
        progress.begin("trees", TREES);
        boost(&kept.map(|it| &it.1).collect::<Vec<_>>(), self.seed, progress)
    }

    /// Only the score is held out. The other models have seen the contacts, and the tree CRF the
    /// pages, so the figures err high.
    pub fn cross_validate(&self, progress: &dyn Progress) -> Result<CrossValidation> {
        let finder =
            |fold| Finder { cuts: self.train_without(Some(fold), progress), ..Finder::default() };
        let finders: Vec<Finder> = (0..texts::FOLDS).map(finder).collect();
        let measure = |(at, page): (usize, &crate::eval::pages::GoldPage)| {
            let finder = &finders[fold_of(at)];
            Ok([page.measure(finder, false)?, page.measure(finder, true)?])
        };
        let pages = self.data.pages.iter().enumerate().par_map(measure).collect::<Result<_>>()?;
        let mut lists = ListFigures::default();
        for (fold, finder) in finders.iter().enumerate() {
            lists += measure_lists(&self.data.contacts_in(fold), finder)?;
        }
        Ok(CrossValidation { pages, lists })
    }
}

/// A model of sections that has seen no real page.
fn stand_in(seed: u64, progress: &dyn Progress) -> Result<SectionModel> {
    const RECORDS: usize = 20;
    const PAGES: usize = 400;
    let mut rng = fastrand::Rng::with_seed(seed);
    let records: Vec<_> = (0..RECORDS).map(|_| invent_record(&mut rng)).collect();
    SectionTraining { pages: PAGES, real_pages: &[], records: 0, seed, method: Method::FULL }
        .run(&records, progress)
}

/// None if the text is past a limit, or has nothing to choose among.
fn instance_of(
    text: &TrainingText,
    mail: &MailModel,
    sections: Option<&SectionModel>,
    parser: &PieceParser,
) -> Option<Instance> {
    let page = if text.is_html { Some(html::render(&text.content).ok()?) } else { None };
    let lines = checked_lines(page.as_ref().map_or(&text.content, |page| &page.text)).ok()?;
    let medium = match &page {
        Some(page) => Medium::Page(page),
        None if text.is_message => Medium::Message(&text.content),
        None => Medium::Text(&text.content),
    };
    let analysis = Analysis::new(&lines, medium, mail, sections, parser);
    let length = analysis.pieces.len();
    let Candidates { runs, rows } = Describer::new(&analysis).candidates(0..length);
    let gains = match &text.gold {
        Gold::Contacts { contacts, has_unlisted } => {
            gains::by_contacts(&analysis, contacts, *has_unlisted, &runs)
        }
        Gold::Zones(zones) if page.is_some() => {
            gains::by_zones(&analysis, Some(zones).filter(|it| it.len() == lines.len())?, &runs)
        }
        Gold::Zones(zones) => {
            let zones: Vec<LabelSet> =
                lines.iter().map(|line| zones.get(line.number).copied()).collect::<Option<_>>()?;
            gains::by_zones(&analysis, &zones, &runs)
        }
    };
    (!runs.is_empty()).then_some(Instance { length, runs, rows, gains, weight: text.weight })
}
