//! A run in one `.ductilab` file: its scene, meshes, history and frames. It only ever grows, so a killed run leaves it readable.

mod chunks;
mod payloads;

use super::{FileError, files, import, scene_file};
use crate::mesh::Mesh;
use crate::run::{Frame, Outcome, Record, Verdict};
use crate::scene::{Geometry, Scene};
use crate::solver::{Checkpoint, Step};
use chunks::{Chunks, DAMAGED, Tag};
use serde::de::DeserializeOwned;
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub const EXTENSION: &str = "ductilab";

const SCENE: &Tag = b"SCEN";
/// The one mesh of versions 1 and 2.
const PLAIN_MESH: &Tag = b"MESH";
/// The first is the scene's own. Frames and states are on the last one before them.
const MESH: &Tag = b"CELL";
const FRAME: &Tag = b"FRAM";
/// Follows the step's frames.
const STEP: &Tag = b"STEP";
const STATE: &Tag = b"STAT";
const VERDICT: &Tag = b"VERD";
const END: &Tag = b"DONE";

pub fn is_run_file(path: &Path) -> bool {
    import::extension(path) == EXTENSION
}

/// Where a run in progress keeps the state that it could go on from.
pub(super) fn state_file(run_file: &Path) -> PathBuf {
    run_file.with_extension("state")
}

pub(super) struct Writer<W> {
    pub out: W,
    /// The last that the file holds, if that is known.
    pub mesh: Option<Arc<Mesh>>,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W) -> Self {
        Self { out, mesh: None }
    }

    fn move_to(&mut self, mesh: &Arc<Mesh>) -> io::Result<()> {
        if self.mesh.replace(mesh.clone()).is_some_and(|last| Arc::ptr_eq(&last, mesh) || last == *mesh) {
            return Ok(());
        }
        chunks::write(&mut self.out, MESH, &payloads::pack_mesh(mesh))
    }

    fn state(&mut self, checkpoint: &Checkpoint) -> io::Result<()> {
        self.move_to(&checkpoint.space.mesh)?;
        chunks::write(&mut self.out, STATE, &payloads::pack_state(checkpoint))
    }

    fn text(&mut self, tag: &Tag, value: &impl serde::Serialize) -> io::Result<()> {
        chunks::write(&mut self.out, tag, ron::to_string(value).map_err(io::Error::other)?.as_bytes())
    }

    pub fn header(&mut self) -> io::Result<()> {
        chunks::write_header(&mut self.out)
    }

    pub fn start(&mut self, scene: &Scene, own_mesh: &Arc<Mesh>) -> io::Result<()> {
        self.header()?;
        chunks::write(&mut self.out, SCENE, scene_file::print(scene).as_bytes())?;
        self.move_to(own_mesh)
    }

    pub fn frame(&mut self, frame: &Frame) -> io::Result<()> {
        self.move_to(&frame.mesh)?;
        chunks::write(&mut self.out, FRAME, &payloads::pack_frame(frame))
    }

    pub fn step(&mut self, step: &Step) -> io::Result<()> {
        self.text(STEP, step)
    }

    pub fn verdict(&mut self, verdict: &Verdict) -> io::Result<()> {
        self.text(VERDICT, verdict)
    }

    pub fn end(&mut self, outcome: &Outcome, elapsed: Duration, checkpoint: Option<&Checkpoint>) -> io::Result<()> {
        checkpoint.map_or(Ok(()), |checkpoint| self.state(checkpoint))?;
        self.text(END, &(outcome, elapsed))
    }
}

pub(super) fn save_state(run_file: &Path, checkpoint: &Checkpoint) -> Result<(), FileError> {
    files::replace_with(&state_file(run_file), |out| {
        let mut writer = Writer::new(out);
        writer.header().and_then(|()| writer.state(checkpoint))
    })
}

/// A run that is still going is saved as stopped. The scene must find its mesh from any folder.
pub fn save(path: &Path, scene: &Scene, record: &Record) -> Result<(), FileError> {
    let nothing = || FileError::new(path.display(), "the run has no results yet. Wait for its first step");
    let mesh = record.own_mesh.as_ref().filter(|_| !record.history.is_empty()).ok_or_else(nothing)?;
    files::replace_with(path, |out| {
        let (mut writer, mut frames) = (Writer::new(out), record.timeline.frames().iter().peekable());
        writer.start(scene, mesh)?;
        for step in &record.history {
            std::iter::from_fn(|| frames.next_if(|frame| frame.step <= step.number))
                .try_for_each(|frame| writer.frame(frame))?;
            writer.step(step)?;
        }
        frames.try_for_each(|frame| writer.frame(frame))?;
        record.verdict.iter().try_for_each(|verdict| writer.verdict(verdict))?;
        writer.end(record.outcome.as_ref().unwrap_or(&Outcome::Stopped), record.elapsed, record.checkpoint.as_deref())
    })
}

pub struct SavedRun {
    pub scene: Scene,
    /// The scene's own, before the run refined it.
    pub mesh: Arc<Mesh>,
    pub record: Record,
    /// For each step, where it ends in the file.
    pub(super) step_ends: Vec<u64>,
}

fn parse<T: DeserializeOwned>(payload: &[u8]) -> Option<T> {
    ron::de::from_bytes(payload).ok()
}

fn open(path: &Path) -> Result<Chunks<BufReader<std::fs::File>>, FileError> {
    let (file, size) = files::open(path)?;
    Chunks::new(BufReader::new(file), size).map_err(|message| FileError::new(path.display(), message))
}

/// A solver's state, and the mesh that it is on if that is not the run's first.
type PackedState = (Vec<u8>, Option<Vec<u8>>);

fn read_state(mut chunks: Chunks<impl Read + Seek>) -> Option<PackedState> {
    let mut next = || chunks.next(|_| true).ok().flatten();
    match next()? {
        (tag, mesh) if &tag == MESH => Some((next()?.1, Some(mesh))),
        (_, state) => Some((state, None)),
    }
}

impl SavedRun {
    /// Its frames are thinned to `cap` bytes. With a cap of 0, none is read.
    pub fn read(path: &Path, cap: usize) -> Result<Self, FileError> {
        // The state first: it must not be newer than the steps, if the run is still going.
        let state = open(&state_file(path)).ok().and_then(read_state);
        Self::from_chunks(open(path)?, state, &path.display().to_string(), cap)
    }

    #[cfg(any(test, fuzzing))]
    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        let chunks =
            Chunks::new(io::Cursor::new(bytes), bytes.len() as u64).map_err(|message| FileError::new("", message))?;
        Self::from_chunks(chunks, None, "", crate::run::MEMORY_CAP)
    }

    fn from_chunks(
        mut chunks: Chunks<impl Read + Seek>,
        mut state: Option<PackedState>,
        name: &str,
        cap: usize,
    ) -> Result<Self, FileError> {
        let refuse = |message: String| FileError::new(name, message);
        let damaged = || refuse(DAMAGED.to_owned());
        let mut first = |wanted: &[&Tag]| chunks.next(|tag| wanted.contains(&tag)).map_err(refuse)?.ok_or_else(damaged);
        let scene = scene_file::parse(&String::from_utf8_lossy(&first(&[SCENE])?.1), name)?;
        let (tag, payload) = first(&[MESH, PLAIN_MESH])?;
        let mesh = Arc::new(payloads::unpack_mesh(&payload, &tag == PLAIN_MESH).ok_or_else(damaged)?);
        let refined = |payload: &[u8]| {
            // All else takes the first mesh's nodes to be in every later one.
            let is_of_the_first =
                |later: &Mesh| later.nodes.len() >= mesh.nodes.len() && later.dimension() == mesh.dimension();
            payloads::unpack_mesh(payload, false).filter(is_of_the_first).map(Arc::new)
        };
        // The last mesh, which is unpacked only for a frame or a state.
        let (mut packed, mut current) = (None, Some(mesh.clone()));
        let (mut record, mut step_ends, mut outcome) = (Record::new(cap), Vec::new(), Outcome::Stopped);
        while let Some((tag, payload)) = chunks.next(|tag| cap > 0 || tag != FRAME).map_err(refuse)? {
            match &tag {
                MESH => (packed, current) = (Some(payload), None),
                FRAME => {
                    current = current.or_else(|| refined(packed.as_ref()?));
                    let frame = current.as_ref().and_then(|mesh| payloads::unpack_frame(&payload, mesh));
                    record.timeline.push(Arc::new(frame.ok_or_else(damaged)?));
                }
                STEP => {
                    let step = parse(&payload).filter(|step: &Step| step.number as usize == step_ends.len());
                    record.history.push(step.ok_or_else(damaged)?);
                    step_ends.push(chunks.position);
                }
                STATE => state = Some((payload, packed.clone())),
                VERDICT => record.verdict = Some(parse(&payload).ok_or_else(damaged)?),
                END => (outcome, record.elapsed) = parse(&payload).ok_or_else(damaged)?,
                _ => return Err(damaged()),
            }
        }
        let state = state.filter(|_| outcome == Outcome::Stopped);
        let checkpoint = state.filter(|_| scene.first_error(&mesh).is_none()).and_then(|(state, packed)| {
            let mesh = packed.map_or(Some(mesh.clone()), |packed| refined(&packed))?;
            payloads::unpack_state(&state, &scene.checked_problem(&mesh), &record.history)
        });
        record.own_mesh = Some(mesh.clone());
        record.checkpoint = checkpoint.map(Arc::new);
        record.verdict.get_or_insert_with(|| Verdict::of_older_run(&outcome, &record.history));
        record.finish(outcome);
        Ok(Self { scene, mesh, record, step_ends })
    }

    /// Whether it is a run of this scene, whose own mesh is given. A mesh file may have moved, but not changed.
    pub fn is_of(&self, scene: &Scene, mesh: &Mesh) -> bool {
        match (&self.scene.geometry, &scene.geometry) {
            (Geometry::Mesh { .. }, Geometry::Mesh { .. }) => {
                *self.mesh == *mesh && self.scene == Scene { geometry: self.scene.geometry.clone(), ..scene.clone() }
            }
            _ => self.scene == *scene,
        }
    }
}
