//! The file format of every model.
//!
//! | bytes | content |
//! | --- | --- |
//! | 8 | `cardfill` |
//! | 4 + n | the task, such as `contacts`, as a counted string |
//! | 4 | the version of that task's layout |
//! | ... | the task's numbers, strings and arrays, in the order in which it wrote them |
//! | 4 | CRC-32 of all that comes before |
//!
//! Numbers are little-endian, and strings and arrays start with their length. The checksum catches
//! damage, not malice, so a reader must still check that the sizes it reads agree with each other.

use std::path::Path;

use crate::{Error, ErrorKind, Result};

/// The first bytes of every model.
pub const MODEL_MAGIC: &[u8] = b"cardfill";

/// What `from_bytes` makes of the model file at `path`. An error names the file.
pub fn read_model_file<T>(path: &Path, from_bytes: fn(&[u8]) -> Result<T>) -> Result<T> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    from_bytes(&bytes).map_err(|error| error.at(path.display()))
}

/// Builds a model file.
pub struct ModelWriter {
    bytes: Vec<u8>,
}

impl ModelWriter {
    pub fn new(task: &str, version: u32) -> ModelWriter {
        let mut writer = ModelWriter { bytes: MODEL_MAGIC.to_vec() };
        writer.string(task);
        writer.count(version as usize);
        writer
    }

    pub fn count(&mut self, count: usize) {
        let count = u32::try_from(count).expect("no model has 2^32 of anything");
        self.bytes.extend(count.to_le_bytes());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.bytes.extend(bytes);
    }

    pub fn string(&mut self, string: &str) {
        self.bytes(string.as_bytes());
    }

    pub fn u32s(&mut self, numbers: &[u32]) {
        self.count(numbers.len() * 4);
        self.bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    pub fn f32s(&mut self, numbers: &[f32]) {
        self.u32s(&numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>());
    }

    /// Stores rows of `width` weights in a byte each, as multiples of 1/127 of the row's largest.
    pub fn quantised_rows(&mut self, weights: &[f32], width: usize) {
        self.rows_in_levels(weights, width, i8::MAX);
    }

    /// The same in fewer `levels`, which makes a file that compresses better.
    pub fn rows_in_levels(&mut self, weights: &[f32], width: usize, levels: i8) {
        let largest =
            |row: &[f32]| row.iter().fold(f32::MIN_POSITIVE, |most, weight| most.max(weight.abs()));
        let steps: Vec<f32> =
            weights.chunks(width).map(|row| largest(row) / f32::from(levels)).collect();
        self.f32s(&steps);
        let rows = weights.chunks(width).zip(steps);
        let multiples = rows.flat_map(|(row, step)| {
            row.iter().map(move |weight| (weight / step).round() as i8 as u8)
        });
        self.bytes(&multiples.collect::<Vec<u8>>());
    }

    /// The file's bytes.
    pub fn finish(mut self) -> Vec<u8> {
        let checksum = crc32fast::hash(&self.bytes);
        self.bytes.extend(checksum.to_le_bytes());
        self.bytes
    }
}

/// Reads what a [`ModelWriter`] wrote, in the same order.
pub struct ModelReader<'a> {
    rest: &'a [u8],
    version: u32,
}

impl<'a> ModelReader<'a> {
    /// Opens a model for `task`, in any layout from 1 to `newest_version`.
    pub fn new(bytes: &'a [u8], task: &str, newest_version: u32) -> Result<ModelReader<'a>> {
        if !bytes.starts_with(MODEL_MAGIC) {
            return Err(Error::of_kind(
                ErrorKind::InvalidModel,
                format!("this is not a cardfill model. Make one with `cardfill train {task}`."),
            ));
        }
        let (body, checksum) = bytes.split_at(bytes.len() - 4);
        let mut reader =
            ModelReader { rest: body.get(MODEL_MAGIC.len()..).unwrap_or_default(), version: 0 };
        reader.ensure(
            crc32fast::hash(body).to_le_bytes() == checksum,
            "its checksum does not match",
        )?;
        let found = reader.string()?;
        if found != task {
            return Err(Error::of_kind(
                ErrorKind::InvalidModel,
                format!(
                    "this model is for {found:?}, not {task:?}. Make one with `cardfill train {task}`."
                ),
            ));
        }
        reader.version = reader.count()? as u32;
        if !(1..=newest_version).contains(&reader.version) {
            return Err(Error::of_kind(
                ErrorKind::NewerVersion,
                format!(
                    "this model has format version {}, and this cardfill reads up to {newest_version}. Upgrade cardfill, or train the model again.",
                    reader.version
                ),
            ));
        }
        Ok(reader)
    }

    pub fn version(&self) -> u32 {
        self.version
    }

    /// Reports the model as damaged, for the given reason, unless `holds`.
    pub fn ensure(&self, holds: bool, otherwise: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(damaged(otherwise)) }
    }

    pub fn count(&mut self) -> Result<usize> {
        let (number, rest) =
            self.rest.split_first_chunk().ok_or_else(|| damaged("it ends early"))?;
        self.rest = rest;
        Ok(u32::from_le_bytes(*number) as usize)
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.count()?;
        let (bytes, rest) =
            self.rest.split_at_checked(length).ok_or_else(|| damaged("it ends early"))?;
        self.rest = rest;
        Ok(bytes)
    }

    pub fn string(&mut self) -> Result<&'a str> {
        std::str::from_utf8(self.bytes()?).map_err(|_| damaged("a string in it is not UTF-8"))
    }

    pub fn u32s(&mut self) -> Result<Vec<u32>> {
        Ok(self.bytes()?.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
    }

    pub fn f32s(&mut self) -> Result<Vec<f32>> {
        let numbers: Vec<f32> = self.u32s()?.into_iter().map(f32::from_bits).collect();
        self.ensure(
            numbers.iter().all(|number| number.abs() < 1e9),
            "a weight in it is out of range",
        )?;
        Ok(numbers)
    }

    /// The step of each quantised row, and all their multiples, which are signed.
    pub fn rows_as_stored(&mut self, width: usize) -> Result<(Vec<f32>, &'a [u8])> {
        let (steps, multiples) = (self.f32s()?, self.bytes()?);
        self.ensure(
            width > 0 && steps.len().checked_mul(width) == Some(multiples.len()),
            "a table in it has the wrong size",
        )?;
        Ok((steps, multiples))
    }

    pub fn quantised_rows(&mut self, width: usize) -> Result<Vec<f32>> {
        let (steps, multiples) = self.rows_as_stored(width)?;
        let mut weights = Vec::with_capacity(multiples.len());
        append_rows(&mut weights, &steps, multiples);
        Ok(weights)
    }
}

/// Appends the weights of rows that [`ModelReader::rows_as_stored`] gave.
pub fn append_rows(weights: &mut Vec<f32>, steps: &[f32], multiples: &[u8]) {
    let width = multiples.len().checked_div(steps.len()).unwrap_or(1);
    for (row, step) in multiples.chunks(width).zip(steps) {
        weights.extend(row.iter().map(|&multiple| f32::from(multiple as i8) * step));
    }
}

fn damaged(reason: &str) -> Error {
    Error::of_kind(
        ErrorKind::InvalidModel,
        format!("the model file is damaged: {reason}. Restore it from a copy, or train it again."),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(version: u32) -> Vec<u8> {
        let mut writer = ModelWriter::new("toy", version);
        writer.u32s(&[7, 8]);
        writer.quantised_rows(&[1.27, -0.5, 0.0, 0.0], 2);
        writer.finish()
    }

    #[test]
    fn what_was_written_comes_back() {
        let bytes = sample(1);
        let mut reader = ModelReader::new(&bytes, "toy", 1).unwrap();
        assert_eq!(reader.u32s().unwrap(), [7, 8]);
        let rows = reader.quantised_rows(2).unwrap();
        assert!(
            rows.iter()
                .zip([1.27, -0.5, 0.0, 0.0])
                .all(|(read, written)| (read - written).abs() < 1e-4)
        );
        assert!(reader.count().is_err());
    }

    #[test]
    fn any_flipped_or_missing_byte_is_noticed() {
        let bytes = sample(1);
        for at in 0..bytes.len() {
            let mut flipped = bytes.clone();
            flipped[at] ^= 4;
            assert!(ModelReader::new(&flipped, "toy", 1).is_err());
            assert!(ModelReader::new(&bytes[..at], "toy", 1).is_err());
        }
    }

    #[test]
    fn another_task_and_a_newer_version_are_named() {
        let message =
            |bytes: &[u8], task| ModelReader::new(bytes, task, 1).err().unwrap().to_string();
        assert!(message(&sample(1), "mail").contains("for \"toy\", not \"mail\""));
        assert!(message(&sample(2), "toy").contains("version 2"));
    }
}
