//! Whether the cells can show a crack of width ℓ, and whether a notch is too sharp for the crack model.

use super::{Condition, Drive, Finding, Scene};
use crate::material::CrackLaw;
use crate::mesh::{Mesh, place_in_words};

/// Cells of more than this many times ℓ cannot resolve a crack.
pub const COARSE: f32 = 1.25;
/// On cells of more than this many times ℓ, a notch may never crack at all.
const HOPELESS: f32 = 5.0;
/// Cells of this many correlation lengths have their points about one apart, and so miss features of a random field.
const CELL_PER_CORRELATION: f64 = 2.0;
/// A crack's band of fine cells is this many ℓ wide.
const BAND: f64 = 4.0;
/// A load that could release less than this share of Gc cracks nothing, whatever the mesh.
const HARMLESS: f64 = 0.1;

impl Scene {
    /// The mean h/ℓ of the cells round each node. Zero where nothing can crack.
    pub fn relative_cell_sizes(&self, mesh: &Mesh) -> Vec<f32> {
        let widths: Vec<_> = self.materials().map(|material| Some(material.fracture.as_ref()?.length)).collect();
        let mut sums = vec![(0.0, 0.0_f64); mesh.nodes.len()];
        for (cell, material) in mesh.cells.iter().zip(self.material_of_cells(mesh)) {
            let Some(width) = widths[material].filter(|width| *width > 0.0) else { continue };
            let ratio = cell.size(&mesh.nodes) / width;
            for &node in cell.nodes() {
                let (sum, count) = &mut sums[node as usize];
                (*sum, *count) = (*sum + ratio, *count + 1.0);
            }
        }
        sums.into_iter().map(|(sum, count)| (sum / count.max(1.0)) as f32).collect()
    }

    pub fn remedy_for_coarse_cells(&self) -> String {
        let size = 0.5 * self.crack_width().unwrap_or_default();
        let again = if self.meshing().is_some() { ", or --refine or “Refine and run again” after it" } else { "" };
        let way = if self.adapts() {
            "with a smaller adaptation.cell_size"
        } else {
            &format!("as a mesh that follows the crack does (adapt: true){again}")
        };
        format!("Make the cells there about {size} mm, {way}")
    }

    /// Whether the loads could release enough energy for any crack. It errs towards yes.
    fn could_crack(&self, mesh: &Mesh) -> bool {
        if matches!(self.loading.drive, Drive::Gauge { .. }) {
            return true;
        }
        let size = mesh.bounds().size();
        let (shortest, longest) = (size.xy().min(), size.max());
        let factor = self.loading.path.iter().map(|corner| corner.1.abs()).reduce(f64::max).unwrap_or(1.0);
        self.materials().any(|material| {
            let of_travel = |travel: f64| material.young * travel * travel / shortest;
            let of_stress = |stress: f64| stress * stress * longest.powi(3) / (shortest.powi(2) * material.young);
            let release = |condition: &Condition| match condition {
                Condition::Traction { value, .. } => of_stress(value.vector().norm()),
                Condition::Pressure { value, .. } => of_stress(*value),
                Condition::BodyForce { value, .. } => of_stress(value.vector().norm() * longest),
                _ => of_travel(condition.travel(mesh)),
            };
            let released = factor * factor * self.conditions.iter().map(release).sum::<f64>();
            material.fracture.as_ref().is_some_and(|fracture| released > HARMLESS * fracture.toughness)
        })
    }

    /// Warns of a mesh that will stay as it is, and is too coarse everywhere or at its sharp notches.
    pub fn foresee_coarse_cells(&self, mesh: &Mesh) -> Option<Finding> {
        let width = self.crack_width().filter(|_| !self.adapts() && self.could_crack(mesh))?;
        let sizes = self.relative_cell_sizes(mesh);
        let size = |node: &u32| sizes[*node as usize];
        let finest = |nodes: Vec<u32>| {
            nodes.into_iter().filter(|node| size(node) > 0.0).min_by(|a, b| size(a).total_cmp(&size(b)))
        };
        let overall = finest((0..sizes.len() as u32).collect())?;
        // Where the user has made cells fine elsewhere, a notch may well be one that bears no load.
        let is_suspect = |tip: &u32| size(&overall) > COARSE || size(tip) > HOPELESS;
        let (node, which) = match finest(mesh.sharp_notches(width)).filter(is_suspect) {
            Some(tip) => (tip, "the cells at the sharp notch"),
            None => (overall, "even the finest cells, those"),
        };
        let at = mesh.position(node);
        let message = format!(
            "{which} at {} measure {:.1} ℓ, too coarse for ℓ, so a crack will start too late or never. Make the cells \
             about {} mm where it may run, or let the mesh follow the crack (adapt: true)",
            place_in_words(mesh, at),
            size(&node),
            0.5 * width
        );
        (size(&node) > COARSE).then(|| Finding::warning("geometry", message).at([at]))
    }

    /// Warns of a crack so narrow that the mesh could not follow it across the specimen.
    pub(super) fn foresee_spent_budget(&self, mesh: &Mesh) -> Option<Finding> {
        let (finest, width) = (self.finest_size()?, self.crack_width().filter(|_| self.could_crack(mesh))?);
        let mut sides: Vec<f64> = mesh.bounds().size().iter().copied().take(mesh.dimension()).collect();
        sides.sort_by(f64::total_cmp);
        // The layers of a sweep stay thick, so there a crack is counted as a line.
        let across =
            if self.sweep().is_some() { &[mesh.bounds().size().xy().min()] } else { &sides[..sides.len() - 1] };
        let cells = across.iter().map(|side| side / finest).product::<f64>() * BAND * width / finest;
        let budget = self.adaptation.max_cells;
        let message = format!(
            "with ℓ = {width} mm, a crack across the specimen needs about {cells:.0e} cells, but the budget is {budget}. \
             The run will be slow, and end in cells that are too coarse. Use a larger ℓ, or raise adaptation.max_cells"
        );
        (cells > f64::from(budget)).then(|| Finding::warning("material.fracture.length", message))
    }

    /// The smallest correlation length of a scatter that has any effect.
    pub(super) fn correlation_length(&self) -> Option<f64> {
        let scatters = self.materials().filter_map(|material| material.scatter).filter(|it| it.variation > 0.0);
        scatters.map(|scatter| scatter.length).filter(|&length| length > 0.0).min_by(f64::total_cmp)
    }

    /// Cells that are larger than a random field's features miss its weak spots.
    pub(super) fn check_scatter(&self, mesh: &Mesh) -> Option<Finding> {
        let mut materials = self.material_paths().zip(self.materials()).enumerate();
        materials.find_map(|(index, (path, material))| {
            let length = material.scatter.filter(|scatter| scatter.variation > 0.0)?.length;
            let cells = mesh.cells.iter().zip(self.material_of_cells(mesh)).filter(|entry| entry.1 == index);
            let largest = cells.map(|(cell, _)| cell.size(&mesh.nodes)).fold(0.0, f64::max);
            let message = format!(
                "cells of up to {largest:.3} mm are too large for a scatter with a correlation length of {length} mm, so \
                 the result will depend on the mesh. Use cells of that length or less, or a longer one"
            );
            (largest > CELL_PER_CORRELATION * length).then(|| Finding::warning(format!("{path}.scatter.length"), message))
        })
    }

    /// Where damage waits for a strength that ℓ sets, an undamaged slit needs a much higher load than a crack does.
    pub(super) fn check_sharp_notches(&self, mesh: &Mesh) -> Option<Finding> {
        // Under AT-2 it waits too if g starts with less than half the quadratic's slope.
        let waits = |crack: &CrackLaw| {
            !crack.fracture.degradation.follows_critical_energy()
                && (crack.fracture.xi > 0.0 || crack.degradation(0.0)[1] > -1.0)
        };
        let mut materials = self.material_paths().zip(self.materials()).enumerate();
        materials.find_map(|(index, (path, material))| {
            let fracture = CrackLaw::of(material).filter(waits)?.fracture;
            let mut is_intact = vec![false; mesh.nodes.len()];
            for (cell, _) in mesh.cells.iter().zip(self.material_of_cells(mesh)).filter(|entry| entry.1 == index) {
                cell.nodes().iter().for_each(|&node| is_intact[node as usize] = true);
            }
            let flawed: Vec<u32> = self.conditions.iter().flat_map(|condition| condition.flawed_nodes(mesh)).collect();
            let is_flawed = |tip: u32| flawed.iter().any(|&node| (mesh.position(node) - mesh.position(tip)).norm() < fracture.length);
            let tip = mesh.sharp_notches(fracture.length).into_iter().find(|&tip| is_intact[tip as usize] && !is_flawed(tip))?;
            let message = format!(
                "the sharp notch at {} will be too strong, by a third or so, under AT-1 with quadratic degradation or a like law. Put \
                 a Crack at its tip, or use the Lorentz degradation",
                place_in_words(mesh, mesh.position(tip))
            );
            Some(Finding::warning(format!("{path}.fracture.degradation"), message).at([mesh.position(tip)]))
        })
    }
}
