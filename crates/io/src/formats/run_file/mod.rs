//! A run in one `.ductilab` file: its scene, meshes, history and frames. It only ever grows, so a killed run leaves it readable.

mod chunks;
pub mod payloads;

use super::{FileError, import, scene_file};
pub use chunks::MAGIC;
use chunks::{Chunks, DAMAGED, END, FRAME, Tag};
use ductilab_core::mesh::Mesh;
use ductilab_core::run::{Doubt, DoubtKind, Frame, Outcome, Record, Verdict};
use ductilab_core::scene::{Geometry, Scene};
use ductilab_core::solver::{Checkpoint, Step};
pub use payloads::pack_mesh;
use serde::de::DeserializeOwned;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub const EXTENSION: &str = "ductilab";

const SCENE: &Tag = b"SCEN";
/// The one mesh of versions 1 and 2.
const PLAIN_MESH: &Tag = b"MESH";
/// The first is the scene's own. Frames and states are on the last one before them.
const MESH: &Tag = b"CELL";
/// Follows the step's frames.
const STEP: &Tag = b"STEP";
/// That of versions 1 to 3, whose history variables are known by their places.
const POSITIONAL_STATE: &Tag = b"STAT";
const STATE: &Tag = b"VARS";
/// The fingerprint of the solver that began the run.
const SOLVER: &Tag = b"SOLV";
const VERDICT: &Tag = b"VERD";

pub fn is_run_file(path: &Path) -> bool {
    import::extension(path) == EXTENSION
}

pub struct Writer<W> {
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

    pub fn start(&mut self, scene: &Scene, own_mesh: &Arc<Mesh>, solver: Option<&str>) -> io::Result<()> {
        self.header()?;
        chunks::write(&mut self.out, SCENE, scene_file::print(scene).as_bytes())?;
        self.move_to(own_mesh)?;
        solver.map_or(Ok(()), |solver| self.text(SOLVER, &solver))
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

/// The file in which a run in progress keeps the state that it could go on from.
pub fn write_state(out: impl Write, checkpoint: &Checkpoint) -> io::Result<()> {
    let mut writer = Writer::new(out);
    writer.header().and_then(|()| writer.state(checkpoint))
}

/// A run that is still going is written as stopped. The scene must find its mesh from any folder.
pub fn write(out: impl Write, scene: &Scene, own_mesh: &Arc<Mesh>, record: &Record) -> io::Result<()> {
    let (mut writer, mut frames) = (Writer::new(out), record.timeline.frames().iter().peekable());
    writer.start(scene, own_mesh, record.solver.as_deref())?;
    for step in &record.history {
        std::iter::from_fn(|| frames.next_if(|frame| frame.step <= step.number))
            .try_for_each(|frame| writer.frame(frame))?;
        writer.step(step)?;
    }
    frames.try_for_each(|frame| writer.frame(frame))?;
    record.verdict.iter().try_for_each(|verdict| writer.verdict(verdict))?;
    writer.end(record.outcome.as_ref().unwrap_or(&Outcome::Stopped), record.elapsed, record.checkpoint.as_deref())
}

/// Copies what is sound of a damaged run file, which has this size.
pub fn copy_sound_part((input, size): (impl Read + Seek, u64), mut out: impl Write) -> io::Result<()> {
    let mut chunks = Chunks::new(input, size).map_err(io::Error::other)?;
    chunks::write_header(&mut out)?;
    while let Some((tag, payload)) = chunks.next(|_| true).map_err(io::Error::other)? {
        chunks::write(&mut out, &tag, &payload)?;
    }
    Ok(())
}

pub struct SavedRun {
    pub scene: Scene,
    /// The scene's own, before the run refined it.
    pub mesh: Arc<Mesh>,
    pub record: Record,
    /// For each step, where it ends in the file.
    pub step_ends: Vec<u64>,
    /// What is left, if a part of the file could not be read. With a cap of 0, the frames are not checked.
    pub damage: Option<FileError>,
}

fn parse<T: DeserializeOwned>(payload: &[u8]) -> Option<T> {
    ron::de::from_bytes(payload).ok()
}

/// A solver's state, as a file has it.
pub struct PackedState {
    tag: Tag,
    state: Vec<u8>,
    /// The mesh that it is on, if that is not the run's first.
    mesh: Option<Vec<u8>>,
}

impl PackedState {
    /// From what [`write_state`] wrote, which has this size.
    pub fn read(input: impl Read + Seek, size: u64) -> Option<Self> {
        let mut chunks = Chunks::new(input, size).ok()?;
        let mut next = || chunks.next(|_| true).ok().flatten();
        match next()? {
            (tag, mesh) if &tag == MESH => next().map(|(tag, state)| Self { tag, state, mesh: Some(mesh) }),
            (tag, state) => Some(Self { tag, state, mesh: None }),
        }
    }
}

impl SavedRun {
    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        Self::read((io::Cursor::new(bytes), bytes.len() as u64), None, "", ductilab_core::run::MEMORY_CAP)
    }

    /// From a stream and its size. The frames are thinned to `cap` bytes. With a cap of 0, none is read.
    pub fn read(
        (input, size): (impl Read + Seek, u64),
        mut state: Option<PackedState>,
        name: &str,
        cap: usize,
    ) -> Result<Self, FileError> {
        let refuse = |message: String| FileError::new(name, message);
        let mut chunks = Chunks::new(input, size).map_err(refuse)?;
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
        let (mut record, mut step_ends, mut outcome) =
            (Record { solver: None, ..Record::new(cap) }, Vec::new(), Outcome::Stopped);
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
                STATE | POSITIONAL_STATE => state = Some(PackedState { tag, state: payload, mesh: packed.clone() }),
                SOLVER => record.solver = Some(parse(&payload).ok_or_else(damaged)?),
                VERDICT => record.verdict = Some(parse(&payload).ok_or_else(damaged)?),
                END => (outcome, record.elapsed) = parse(&payload).ok_or_else(damaged)?,
                _ => return Err(damaged()),
            }
        }
        let state = state.filter(|_| outcome == Outcome::Stopped);
        let checkpoint = state.filter(|_| scene.first_error(&mesh).is_none()).and_then(
            |PackedState { tag, state, mesh: packed }| {
                let mesh = packed.map_or(Some(mesh.clone()), |packed| refined(&packed))?;
                payloads::unpack_state(&state, &tag == STATE, &scene.checked_problem(&mesh), &record.history)
            },
        );
        record.own_mesh = Some(mesh.clone());
        record.checkpoint = checkpoint.map(Arc::new);
        let verdict = record.verdict.get_or_insert_with(|| Verdict::of_older_run(&outcome, &record.history));
        let damage = chunks.is_damaged.then(|| {
            let steps = record.history.len().saturating_sub(1);
            let cause = format!("the run file is damaged. It still has {steps} sound steps, but may lack some frames");
            let remedy = "Use another copy, or run the scene with --resume, which mends the file";
            verdict.doubts.push(Doubt::new(DoubtKind::Input, "", cause.clone(), remedy));
            refuse(format!("{cause}. {remedy}"))
        });
        record.finish(outcome);
        Ok(Self { scene, mesh, record, step_ends, damage })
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
