//! Turns a drawing's entities into lines and arcs.

use super::spline;
use crate::geometry::{Curve, Point};
use dxf::entities::{Entity, EntityType, Insert};
use dxf::{Drawing, Vector};
use nalgebra::{Matrix3, Rotation2};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

const MAX_BLOCK_DEPTH: usize = 16;
const MAX_ENTITIES: usize = 200_000;

pub struct Collector<'a> {
    drawing: &'a Drawing,
    /// Each with its layer.
    pub curves: Vec<(Curve, String)>,
    /// What was approximated or left out, and how often.
    pub remarks: BTreeMap<&'static str, usize>,
    visited: usize,
}

fn point(point: &dxf::Point) -> Point {
    Point::new(point.x, point.y)
}

/// Two halves, since one arc cannot close on itself.
fn arc(centre: Point, radius: f64, start: f64, sweep: f64) -> Vec<Curve> {
    let at = |share: f64| centre + Rotation2::new(start + share * sweep) * Point::new(radius, 0.0);
    [0.0, 0.5].map(|share| Curve { start: at(share), end: at(share + 0.5), sweep: 0.5 * sweep }).into()
}

/// The angle from `start` to `end`, counter-clockwise. Equal angles are a whole turn.
fn sweep(start: f64, end: f64) -> f64 {
    Some((end - start).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-9).unwrap_or(TAU)
}

fn polyline(corners: Vec<(Point, f64)>, is_closed: bool) -> Vec<Curve> {
    let ends = corners.iter().skip(1).chain(corners.first().filter(|_| is_closed));
    corners.iter().zip(ends).map(|(start, end)| Curve::bulging(start.0, end.0, start.1)).collect()
}

/// An entity that faces away from the viewer has its own x axis reversed.
fn facing(normal: &Vector) -> Result<Matrix3<f64>, String> {
    if normal.x.hypot(normal.y) > 1e-6 * normal.z.abs() {
        return Err("it has curves outside the xy plane. Export a flat sketch".to_owned());
    }
    Ok(Matrix3::new_nonuniform_scaling(&Point::new(normal.z.signum(), 1.0)))
}

impl<'a> Collector<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        Self { drawing, curves: Vec::new(), remarks: BTreeMap::new(), visited: 0 }
    }

    pub fn collect_all(&mut self) -> Result<(), String> {
        self.drawing.entities().try_for_each(|entity| self.collect(entity, &Matrix3::identity(), 0))
    }

    fn remark(&mut self, what: &'static str) {
        *self.remarks.entry(what).or_default() += 1;
    }

    fn is_construction(&self, entity: &Entity) -> bool {
        let layer = self.drawing.layers().find(|layer| layer.name == entity.common.layer);
        let own = &entity.common.line_type_name;
        let style = layer
            .filter(|_| own.eq_ignore_ascii_case("BYLAYER"))
            .map_or(own, |layer| &layer.line_type_name)
            .to_uppercase();
        entity.common.is_in_paper_space
            || ["CENTER", "DASH", "HIDDEN", "PHANTOM"].iter().any(|name| style.contains(name))
    }

    fn collect(&mut self, entity: &Entity, placement: &Matrix3<f64>, depth: usize) -> Result<(), String> {
        self.visited += 1;
        if self.visited > MAX_ENTITIES || depth > MAX_BLOCK_DEPTH {
            return Err(format!(
                "it has more than {MAX_ENTITIES} entities, or blocks more than {MAX_BLOCK_DEPTH} deep. Export only the outline"
            ));
        }
        if self.is_construction(entity) {
            self.remark("Dashed lines and entities of paper space, left out");
            return Ok(());
        }
        let upright = Vector::z_axis();
        let (curves, normal) = match &entity.specific {
            EntityType::Line(line) => (vec![Curve::line(point(&line.p1), point(&line.p2))], &upright),
            EntityType::Circle(circle) => (arc(point(&circle.center), circle.radius, 0.0, TAU), &circle.normal),
            EntityType::Arc(part) => {
                let start = part.start_angle.to_radians();
                (arc(point(&part.center), part.radius, start, sweep(start, part.end_angle.to_radians())), &part.normal)
            }
            EntityType::LwPolyline(line) => (
                polyline(
                    line.vertices.iter().map(|corner| (Point::new(corner.x, corner.y), corner.bulge)).collect(),
                    line.is_closed(),
                ),
                &line.extrusion_direction,
            ),
            EntityType::Polyline(line) if !line.is_3d_polygon_mesh() && !line.is_polyface_mesh() => {
                let corners = line.vertices().filter(|corner| !corner.is_spline_frame_control_point());
                (
                    polyline(corners.map(|corner| (point(&corner.location), corner.bulge)).collect(), line.is_closed()),
                    &line.normal,
                )
            }
            EntityType::Ellipse(ellipse) => {
                self.remark("Ellipses and splines, followed by arcs");
                let major = Point::new(ellipse.major_axis.x, ellipse.major_axis.y);
                let minor = ellipse.minor_axis_ratio * ellipse.normal.z.signum() * crate::geometry::left_of(major);
                let at = |angle: f64| point(&ellipse.center) + angle.cos() * major + angle.sin() * minor;
                let start = ellipse.start_parameter;
                (spline::follow(&at, start, start + sweep(start, ellipse.end_parameter), 4), &upright)
            }
            EntityType::Spline(curve) => {
                self.remark("Ellipses and splines, followed by arcs");
                (
                    spline::arcs(curve)
                        .ok_or("a spline's knots do not match its points. Export it again, or as a polyline")?,
                    &upright,
                )
            }
            EntityType::Insert(insert) => return self.insert(insert, placement, depth),
            _ => {
                self.remark("Texts, dimensions and other entities that are no outline, left out");
                return Ok(());
            }
        };
        let placement = placement * facing(normal)?;
        self.curves.extend(
            curves.iter().flat_map(|curve| placed(curve, &placement)).map(|curve| (curve, entity.common.layer.clone())),
        );
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, placement: &Matrix3<f64>, depth: usize) -> Result<(), String> {
        let Some(block) = self.drawing.blocks().find(|block| block.name == insert.name && !block.entities.is_empty())
        else {
            return Ok(());
        };
        let frame = placement
            * facing(&insert.extrusion_direction)?
            * Matrix3::new_translation(&point(&insert.location))
            * Matrix3::new_rotation(insert.rotation.to_radians());
        let scaled = Matrix3::new_nonuniform_scaling(&Point::new(insert.x_scale_factor, insert.y_scale_factor))
            * Matrix3::new_translation(&-point(&block.base_point));
        for (column, row) in (0..insert.column_count.max(1))
            .flat_map(|column| (0..insert.row_count.max(1)).map(move |row| (column, row)))
        {
            let offset = Point::new(f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing);
            let placement = frame * Matrix3::new_translation(&offset) * scaled;
            block.entities.iter().try_for_each(|entity| self.collect(entity, &placement, depth + 1))?;
        }
        Ok(())
    }
}

/// An arc that is stretched unevenly becomes several.
fn placed(curve: &Curve, placement: &Matrix3<f64>) -> Vec<Curve> {
    let place = |point: Point| placement.transform_point(&point.into()).coords;
    let linear = placement.fixed_view::<2, 2>(0, 0).into_owned();
    if curve.sweep != 0.0 && linear.norm_squared() > (2.0 + 1e-9) * linear.determinant().abs() {
        return spline::follow(&|t| place(curve.at(t)), 0.0, 1.0, 2);
    }
    vec![Curve { start: place(curve.start), end: place(curve.end), sweep: curve.sweep * linear.determinant().signum() }]
}
