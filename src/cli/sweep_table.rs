//! A sweep's rows: the CSV file, and the journal beside it from which an interrupted sweep resumes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::output::{self, Failure, Outcome, cell};

#[derive(Deserialize, Serialize)]
pub(super) struct Row {
    pub run: usize,
    pub values: Vec<String>,
    pub seed: u64,
    /// As they are printed, so that a resumed sweep gives the same bytes.
    pub measures: BTreeMap<String, String>,
    #[serde(default)]
    pub budget: crate::world::Budget,
    pub error: String,
}

pub(super) struct Table {
    pub varied: Vec<String>,
    pub rows: BTreeMap<usize, Row>,
    files: Option<Files>,
    next_save: Instant,
}

struct Files {
    csv: PathBuf,
    journal_path: PathBuf,
    journal: File,
}

impl Table {
    /// Takes up the rows of an unfinished sweep with the same fingerprint.
    pub fn open(varied: Vec<String>, csv: Option<PathBuf>, fingerprint: u64) -> Outcome<Self> {
        let mut table = Self { varied, rows: BTreeMap::new(), files: None, next_save: Instant::now() };
        let Some(csv) = csv else { return Ok(table) };
        let (journal_path, heading) = (csv.with_added_extension("part"), format!("ethogram sweep {fingerprint:016x}"));
        let before = std::fs::read_to_string(&journal_path).unwrap_or_default();
        if let Some(rows) = before.strip_prefix(&heading) {
            table.rows = rows
                .lines()
                .filter_map(|line| serde_json::from_str::<Row>(line).ok())
                .map(|row| (row.run, row))
                .collect();
        } else {
            if !before.is_empty() {
                output::say("the files or flags have changed since the unfinished sweep, so it starts again");
            }
            output::save(&journal_path, heading.as_bytes())?;
        }
        let journal = File::options()
            .append(true)
            .open(&journal_path)
            .map_err(|error| Failure::writing(journal_path.display(), &error))?;
        table.files = Some(Files { csv, journal_path, journal });
        Ok(table)
    }

    pub fn add(&mut self, row: Row) -> Outcome {
        let line = format!("\n{}", serde_json::json!(row));
        self.rows.insert(row.run, row);
        let Some(files) = &self.files else { return Ok(()) };
        (&files.journal)
            .write_all(line.as_bytes())
            .map_err(|error| Failure::writing(files.journal_path.display(), &error))?;
        let started = Instant::now();
        if started >= self.next_save {
            output::save(&files.csv, self.csv().as_bytes())?;
            self.next_save = started + (started.elapsed() * 50).max(Duration::from_secs(1));
        }
        Ok(())
    }

    /// In alphabetical order.
    pub fn measures(&self) -> BTreeSet<&String> {
        self.rows.values().flat_map(|row| row.measures.keys()).collect()
    }

    fn csv(&self) -> String {
        let (measures, mut writer) = (self.measures(), csv::Writer::from_writer(Vec::new()));
        let mut heading: Vec<String> = self.varied.iter().cloned().chain(["seed".into()]).collect();
        for &measure in &measures {
            // A measure may be named like one of the table's own columns.
            let is_taken = |name: &String| {
                name == "error" || heading.contains(name) || (name != measure && measures.contains(name))
            };
            let mut names = std::iter::successors(Some(measure.clone()), |name| Some(format!("measure.{name}")));
            heading.extend(names.find(|name| !is_taken(name)));
        }
        writer.write_record(heading.iter().map(|name| cell(name)).chain(["error".into()])).ok();
        for row in self.rows.values() {
            let measured = measures.iter().map(|name| row.measures.get(*name).cloned().unwrap_or_default());
            writer
                .write_record(
                    row.values
                        .iter()
                        .map(|value| cell(value))
                        .chain([row.seed.to_string()])
                        .chain(measured)
                        .chain([cell(&row.error)]),
                )
                .ok();
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
    }

    pub fn close(&self, is_complete: bool) -> Outcome {
        let Some(files) = &self.files else { return output::print(&self.csv()) };
        if is_complete || !self.rows.is_empty() {
            output::save(&files.csv, self.csv().as_bytes())?;
        }
        if is_complete {
            std::fs::remove_file(&files.journal_path).ok();
        }
        Ok(())
    }
}
