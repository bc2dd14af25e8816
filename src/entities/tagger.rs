//! Tags a whole text: chooses each sentence's model, runs it, and then nests.

use std::collections::BTreeMap;

use super::nesting::{FoundTags, parts};
use super::roads::add_roads;
use super::word::{Word, words};
use super::{Entity, Language, Letters, Model, Sentence};
use crate::parallel::ParallelMap;
use crate::{Error, Result};

/// Finds entities. By default each sentence gets the shipped model of its script.
#[derive(Debug, Clone, Default)]
pub struct Tagger {
    /// The language of every sentence, whatever its script.
    pub language: Option<Language>,
    /// The only model to use.
    pub model: Option<Model>,
}

/// What a [`Tagger`] made of a text.
#[derive(Debug, Clone)]
pub struct Tagged {
    /// The language of most of the text.
    pub language: Language,
    /// The input, with the entities that were found in place of any that it had.
    pub sentences: Vec<Sentence>,
    /// What the user should be told, such as that sentences were left out.
    pub remarks: Vec<String>,
}

impl Tagger {
    pub fn tag(&self, mut sentences: Vec<Sentence>) -> Result<Tagged> {
        let whole = Letters::of_sentences(&sentences);
        let language = self.language_of(&whole)?;
        let (models, remarks) = self.models(&sentences, &whole, language);
        sentences
            .iter_mut()
            .zip(&models)
            .par_map(|(sentence, model)| {
                sentence.entities = model
                    .map(|model| model.beliefs(&sentence.tokens).entities())
                    .unwrap_or_default();
            })
            .for_each(drop);
        let mut seen = FoundTags::default();
        for sentence in &sentences {
            for entity in sentence.entities.iter().filter(|entity| entity.tokens().len() == 1) {
                seen.entry(Word::new(&sentence.tokens[entity.start]).name).or_insert(entity.label);
            }
        }
        sentences
            .iter_mut()
            .zip(&models)
            .par_map(|(sentence, model)| {
                let Some(model) = model else { return };
                add_roads(&mut sentence.entities, &sentence.tokens, &seen, &model.glossary);
                let with_parts = |(at, &holder): (usize, &Entity)| {
                    // A road comes with its person.
                    if sentence.entities.get(at + 1).is_some_and(|next| next.start < holder.end) {
                        return vec![holder];
                    }
                    let words = words(&sentence.tokens[holder.tokens()]);
                    [vec![holder], parts(holder, &words, &seen, &model.glossary)].concat()
                };
                sentence.entities =
                    sentence.entities.iter().enumerate().flat_map(with_parts).collect();
            })
            .for_each(drop);
        Ok(Tagged { language, sentences, remarks })
    }

    fn language_of(&self, whole: &Letters) -> Result<Language> {
        let mismatch = |found: &str, own: Language| {
            Error::new(format!(
                "the text is in {found}, but the model is for {own}. Leave out --model, or give a model for the text's language."
            ))
        };
        match (self.language, self.model.as_ref().map(Model::language)) {
            (Some(named), Some(own)) if named != own => Err(mismatch(&named.to_string(), own)),
            (Some(named), _) => Ok(named),
            (None, Some(own)) => match whole.script().filter(|_| !whole.has(own)) {
                Some(script) => Err(mismatch(script, own)),
                None => Ok(own),
            },
            (None, None) => whole.language().ok_or_else(|| whole.refusal()),
        }
    }

    /// The model of each sentence, if it has one, and remarks on the choice.
    fn models(
        &self,
        sentences: &[Sentence],
        whole: &Letters,
        main: Language,
    ) -> (Vec<Option<&Model>>, Vec<String>) {
        let model_for = |language| match &self.model {
            Some(model) => Some(model).filter(|model| model.language == language),
            None => Some(Model::shipped(language)),
        };
        if self.language.is_some() {
            let other = whole.script().filter(|_| !whole.has(main));
            let remark = other.map(|it| format!("the text is in {it}, but was read as {main}."));
            return (vec![model_for(main); sentences.len()], Vec::from_iter(remark));
        }
        // An English title in a Hindi text is read as Hindi; a mostly English text is not.
        let for_asides =
            (whole.main_language().is_ok() || whole.script().is_none()).then_some(main);
        let mut left_out = BTreeMap::<&str, usize>::new();
        let choose = |sentence: &Sentence| {
            let letters = Letters::of(sentence.tokens.iter().map(String::as_str)).within(whole);
            let language = letters.language().or(for_asides.filter(|_| letters.is_neutral()));
            let model = language.and_then(model_for);
            if let (None, Some(script)) = (model, letters.script()) {
                *left_out.entry(script).or_default() += 1;
            }
            model
        };
        let models = sentences.iter().map(choose).collect();
        let remark = |(script, count)| {
            let sentences = if count == 1 { "sentence was" } else { "sentences were" };
            format!("{count} {sentences} not tagged: there is no model for text in {script}.")
        };
        let lookalike = main.lookalike(sentences).map(|other| {
            format!("the text looks like {other}, which is not supported. It was read as {main}.")
        });
        (models, left_out.into_iter().map(remark).chain(lookalike).collect())
    }
}
