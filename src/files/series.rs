//! The results that other programs read, written step by step.

use super::{OutputFolder, cannot_write};
use crate::platform::fs::{self, File};
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Channel, Cracks, Frame};
use ductilab_core::scene::Scene;
use ductilab_core::solver::Step;
use ductilab_io::formats::{FileError, crack_csv, history_csv, vtu_writer as vtu};
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::Arc;

pub const HISTORY_FILE: &str = "history.csv";
pub const COLLECTION_FILE: &str = "fields.pvd";
/// Those that grow, or are rewritten, as the run goes on.
pub const FILES: [&str; 4] = [HISTORY_FILE, COLLECTION_FILE, crack_csv::FRONTS_FILE, crack_csv::PATH_FILE];

/// The steps that get a `fields_NNNN.vtu`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldFiles {
    /// Every step until the files take this many bytes, and then only the events.
    AllUpTo(u64),
    /// Those of the output schedule.
    Events,
    Last,
    None,
}

/// `history.csv`, `fields.pvd` with its `.vtu` files, and the cracks.
pub struct Series {
    folder: Arc<OutputFolder>,
    scene: Scene,
    channels: Vec<Channel>,
    fronts: File,
    history: File,
    collection: File,
    field_files: FieldFiles,
    field_bytes: u64,
    /// The last step that has its file.
    listed: u32,
    /// The newest frame, under [`FieldFiles::Last`].
    waiting: Option<(Step, Frame)>,
    /// Of the last mesh.
    mesh_xml: Option<(Arc<Mesh>, String)>,
}

fn field_file(step: u32) -> String {
    format!("fields_{step:04}.vtu")
}

pub fn step_of_field_file(name: &str) -> Option<u32> {
    name.strip_prefix("fields_")?.strip_suffix(".vtu")?.parse().ok().filter(|&step| field_file(step) == name)
}

fn field_files_from(folder: &OutputFolder, first_step: usize) -> impl Iterator<Item = String> {
    let is_later = move |name: &String| step_of_field_file(name).is_some_and(|step| step as usize >= first_step);
    fs::names_in(folder.path()).into_iter().filter(is_later)
}

/// Fails if a run from this step on might replace a field file that is not its own.
pub fn check_field_files(folder: &OutputFolder, first_step: usize) -> Result<(), FileError> {
    field_files_from(folder, first_step).try_for_each(|name| folder.check(&name))
}

impl Series {
    /// Lists the steps that are `kept`, and removes the field files of later ones.
    pub fn new(
        folder: Arc<OutputFolder>,
        scene: &Scene,
        kept: &[Step],
        field_files: FieldFiles,
    ) -> Result<Self, FileError> {
        let create = |name: &str, text: &str| {
            let path = folder.begin(name)?;
            File::create(&path)
                .and_then(|mut file| file.write_all(text.as_bytes()).map(|()| file))
                .map_err(|error| cannot_write(&path, error))
        };
        field_files_from(&folder, kept.len()).for_each(|name| folder.remove(&name));
        let earlier = |name: &str| fs::read_to_string(folder.path().join(name)).ok().filter(|_| !kept.is_empty());
        create(
            crack_csv::PATH_FILE,
            &earlier(crack_csv::PATH_FILE).unwrap_or_else(|| crack_csv::path(&Cracks::default())),
        )?;
        let (fronts, channels) = (earlier(crack_csv::FRONTS_FILE).unwrap_or_default(), Channel::of_history(scene));
        let mut series = Self {
            fronts: create(crack_csv::FRONTS_FILE, &crack_csv::fronts_before(&fronts, kept.len()))?,
            history: create(HISTORY_FILE, &history_csv::header(&channels))?,
            collection: create(COLLECTION_FILE, &(vtu::collection_start() + vtu::COLLECTION_END))?,
            scene: scene.clone(),
            channels,
            field_files,
            field_bytes: 0,
            listed: 0,
            waiting: None,
            mesh_xml: None,
            folder,
        };
        for step in kept.iter().skip(1) {
            series.add_row(step)?;
            if let Ok(Some(size)) = fs::size(&series.folder.path().join(field_file(step.number))) {
                series.list(step, size)?;
            }
        }
        Ok(series)
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn wants_every_frame(&self) -> bool {
        matches!(self.field_files, FieldFiles::AllUpTo(limit) if self.field_bytes <= limit)
    }

    /// The limit, if the field files have passed it.
    pub fn passed_limit(&self) -> Option<u64> {
        if let FieldFiles::AllUpTo(limit) = self.field_files {
            (self.field_bytes > limit).then_some(limit)
        } else {
            None
        }
    }

    /// The step's row, after its frame if the output schedule gives it one.
    pub fn add(&mut self, step: &Step, frame: Option<&Frame>) -> Result<(), FileError> {
        frame.map_or(Ok(()), |frame| self.add_scheduled(step, frame))?;
        self.add_row(step)
    }

    pub fn add_scheduled(&mut self, step: &Step, frame: &Frame) -> Result<(), FileError> {
        match self.field_files {
            FieldFiles::AllUpTo(_) | FieldFiles::Events => self.add_field_file(step, frame)?,
            FieldFiles::Last => self.waiting = Some((*step, frame.clone())),
            FieldFiles::None => {}
        }
        if step.max_damage > 0.0 {
            let cracks = Cracks::of(&self.scene, frame);
            self.attempt(|series| {
                series.fronts.write_all(crack_csv::fronts(&cracks, step.number).as_bytes())?;
                fs::write(series.folder.path().join(crack_csv::PATH_FILE), crack_csv::path(&cracks))
            })?;
        }
        Ok(())
    }

    /// Unless the step has its file already.
    pub fn add_field_file(&mut self, step: &Step, frame: &Frame) -> Result<(), FileError> {
        if step.number <= self.listed {
            return Ok(());
        }
        self.mesh_xml.take_if(|(mesh, _)| !Arc::ptr_eq(mesh, &frame.mesh));
        let described = || (frame.mesh.clone(), vtu::mesh(&frame.mesh, &self.scene.material_of_cells(&frame.mesh)));
        let (_, mesh_xml) = self.mesh_xml.get_or_insert_with(described);
        let parts = [&*mesh_xml, &vtu::fields(frame)];
        self.folder.write_with(&field_file(step.number), |path| {
            let write = |mut file: File| parts.iter().try_for_each(|part| file.write_all(part.as_bytes()));
            File::create(path).and_then(write).map_err(|error| cannot_write(path, error))
        })?;
        let bytes = parts.iter().map(|part| part.len() as u64).sum();
        self.list(step, bytes)
    }

    pub fn finish(mut self) -> Result<(), FileError> {
        self.waiting.take().map_or(Ok(()), |(step, frame)| self.add_field_file(&step, &frame))?;
        FILES.into_iter().try_for_each(|name| self.folder.seal(name))
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), FileError> {
        write(self).map_err(|error| cannot_write(self.folder.path(), error))
    }

    fn list(&mut self, step: &Step, bytes: u64) -> Result<(), FileError> {
        (self.listed, self.field_bytes) = (step.number, self.field_bytes + bytes);
        self.attempt(|Self { collection, .. }| {
            collection.seek(SeekFrom::End(-(vtu::COLLECTION_END.len() as i64)))?;
            collection.write_all(
                (vtu::collection_entry(step.time, &field_file(step.number)) + vtu::COLLECTION_END).as_bytes(),
            )
        })
    }

    fn add_row(&mut self, step: &Step) -> Result<(), FileError> {
        self.attempt(|series| series.history.write_all(history_csv::row(step, &series.channels).as_bytes()))
    }
}
