//! The results that other programs read, written step by step.

use super::{crack_csv, history_csv, report_json, vtu_writer as vtu};
use crate::mesh::Mesh;
use crate::run::{Channel, Cracks, Frame};
use crate::scene::Scene;
use crate::solver::Step;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const CONVERGENCE_FILE: &str = "convergence.json";

/// `history.csv`, `fields.pvd` with its `.vtu` files, and the cracks.
pub struct Series {
    pub folder: PathBuf,
    scene: Scene,
    channels: Vec<Channel>,
    fronts: File,
    history: File,
    collection: File,
    /// Of the last mesh.
    mesh_xml: Option<(Arc<Mesh>, String)>,
}

fn frame_file(step: u32) -> String {
    format!("fields_{step:04}.vtu")
}

impl Series {
    /// Lists the steps that are `kept`, and removes the field files of later ones.
    pub fn new(folder: &Path, scene: &Scene, kept: &[Step]) -> io::Result<Self> {
        let (mut history, mut collection) =
            (File::create(folder.join("history.csv"))?, File::create(folder.join("fields.pvd"))?);
        let channels = Channel::of_history(scene);
        history.write_all(history_csv::header(&channels).as_bytes())?;
        collection.write_all((vtu::collection_start() + vtu::COLLECTION_END).as_bytes())?;
        for entry in fs::read_dir(folder)? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            let step = name.strip_prefix("fields_").and_then(|rest| rest.strip_suffix(".vtu")?.parse::<u32>().ok());
            if step.is_some_and(|step| step as usize >= kept.len() && frame_file(step) == name) {
                fs::remove_file(folder.join(name))?;
            }
        }
        [report_json::NAME, CONVERGENCE_FILE].iter().for_each(|name| _ = fs::remove_file(folder.join(name)));
        let earlier = fs::read_to_string(folder.join(crack_csv::FRONTS_FILE)).unwrap_or_default();
        let mut fronts = File::create(folder.join(crack_csv::FRONTS_FILE))?;
        fronts.write_all(crack_csv::fronts_before(&earlier, kept.len()).as_bytes())?;
        if kept.is_empty() {
            fs::write(folder.join(crack_csv::PATH_FILE), crack_csv::path(&Cracks::default()))?;
        }
        let mut series = Self {
            folder: folder.to_owned(),
            scene: scene.clone(),
            channels,
            fronts,
            history,
            collection,
            mesh_xml: None,
        };
        for step in kept.iter().skip(1) {
            series.add_row(step)?;
            if folder.join(frame_file(step.number)).is_file() {
                series.list(step)?;
            }
        }
        Ok(series)
    }

    pub fn add(&mut self, step: &Step, frame: Option<&Frame>) -> io::Result<()> {
        frame.map_or(Ok(()), |frame| self.add_fields(step, frame))?;
        self.add_row(step)
    }

    pub fn add_fields(&mut self, step: &Step, frame: &Frame) -> io::Result<()> {
        self.mesh_xml.take_if(|(mesh, _)| !Arc::ptr_eq(mesh, &frame.mesh));
        let (_, mesh_xml) = self.mesh_xml.get_or_insert_with(|| (frame.mesh.clone(), vtu::mesh(&frame.mesh)));
        let mut file = File::create(self.folder.join(frame_file(step.number)))?;
        file.write_all(mesh_xml.as_bytes())?;
        file.write_all(vtu::fields(frame).as_bytes())?;
        if step.max_damage > 0.0 {
            let cracks = Cracks::of(&self.scene, frame);
            self.fronts.write_all(crack_csv::fronts(&cracks, step.number).as_bytes())?;
            fs::write(self.folder.join(crack_csv::PATH_FILE), crack_csv::path(&cracks))?;
        }
        self.list(step)
    }

    fn list(&mut self, step: &Step) -> io::Result<()> {
        self.collection.seek(SeekFrom::End(-(vtu::COLLECTION_END.len() as i64)))?;
        let entry = vtu::collection_entry(step.time, &frame_file(step.number));
        self.collection.write_all((entry + vtu::COLLECTION_END).as_bytes())
    }

    fn add_row(&mut self, step: &Step) -> io::Result<()> {
        self.history.write_all(history_csv::row(step, &self.channels).as_bytes())
    }
}
