//! Words that share a leaf with an element's text but are no part of it, such as `Venue: `.

use std::collections::BTreeMap;

use super::dtd::Dtd;
use super::example::Example;
use crate::Result;
use crate::learn::{ModelReader, ModelWriter};

/// What the examples leave out only once is not taken for a rule.
const LEAST_USES: usize = 2;

/// For the start of a leaf and for its end: an element's name, and a caption to take off.
#[derive(Debug, Clone, Default)]
pub struct Captions([Vec<(String, String)>; 2]);

impl Captions {
    pub fn learn(examples: &[&Example], dtd: &Dtd) -> Captions {
        Captions([0, 1].map(|side| {
            let mut uses = BTreeMap::<(&str, &str), usize>::new();
            for (element, around) in examples.iter().flat_map(|example| &example.surroundings) {
                *uses.entry((dtd.name(*element), &around[side])).or_default() += 1;
            }
            uses.retain(|(_, caption), uses| !caption.is_empty() && *uses >= LEAST_USES);
            uses.into_keys().map(|(element, caption)| (element.into(), caption.into())).collect()
        }))
    }

    /// `text` without the longest caption that `element` has at its start, or at its end.
    pub fn strip<'a>(&self, element: &str, text: &'a str, at_end: bool) -> &'a str {
        let captions = self.0[usize::from(at_end)].iter().filter(|caption| caption.0 == element);
        let strip = |(_, caption): &(String, String)| {
            if at_end { text.strip_suffix(caption) } else { text.strip_prefix(caption) }
        };
        let rests = captions.filter_map(strip).filter(|rest| !rest.is_empty());
        rests.min_by_key(|rest| rest.len()).unwrap_or(text)
    }

    pub fn write(&self, file: &mut ModelWriter) {
        for side in &self.0 {
            file.count(side.len());
            side.iter().flat_map(|(element, text)| [element, text]).for_each(|it| file.string(it));
        }
    }

    pub fn read(file: &mut ModelReader) -> Result<Captions> {
        let mut side = || -> Result<Vec<(String, String)>> {
            (0..file.count()?).map(|_| Ok((file.string()?.into(), file.string()?.into()))).collect()
        };
        Ok(Captions([side()?, side()?]))
    }
}
