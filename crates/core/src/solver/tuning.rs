//! Every constant of the solver, grouped by what it tunes. None changes the equations that a converged step satisfies.

/// How one step tolerance becomes a limit on each error indicator, and how the step size answers.
///
/// The first three aims were balanced on the centre crack, the two-notch plate and the beam, so that none costs steps that
/// buy little accuracy.
pub mod adaptive_steps {
    /// Damage may grow by this times the root of the tolerance: its error is of first order in the step size.
    pub const DAMAGE_AIM: f64 = 1.3;
    /// The force–displacement curve may bend by this times the tolerance.
    pub const BEND_AIM: f64 = 1.0;
    /// The energy balance may be out by this times the tolerance, which is less because its errors add up.
    pub const IMBALANCE_AIM: f64 = 0.1;
    /// The step that passes the break may go this times the tolerance beyond it, as a share of the displacement.
    pub const BREAK_AIM: f64 = 0.5;
    /// A step is cut once it is this many times longer than the one aimed at.
    pub const OVERSHOOT: f64 = 1.7;
    /// The next attempt has between these shares of its length. A step that was cut early does not tell by how much.
    pub const RETRY_SHARES: (f64, f64) = (0.2, 0.33);
    /// Steps grow by these factors at most: slowly while a crack advances, since it may speed up at any time.
    pub const GROWTH_WHILE_CRACKING: f64 = 1.3;
    pub const GROWTH: f64 = 2.0;
    pub const GROWTH_AFTER_JUMP: f64 = 4.0;
    /// A jump of the crack is located to this times the tolerance, as a share of the load so far.
    pub const JUMP_WIDTH: f64 = 0.15;
    /// As a share of the load path. Shorter steps would be lost in rounding.
    pub const SHORTEST_SPAN: f64 = 1e-9;
}

/// Steps that the user has fixed, which are only doubled and halved.
pub mod fixed_steps {
    /// A step that is longer than regular lets damage or the curve move by no more than this.
    pub const QUIET: f64 = 0.04;
    /// It is doubled below the first of these shares of that, and halved above the second.
    pub const QUIET_SHARES: (f64, f64) = (0.12, 0.6);
    /// A step in which damage grows by more than this has outrun the plastic wake.
    pub const OUTRUN: f64 = 0.5;
}

/// Steps of either kind.
pub mod steps {
    /// A step that fails is halved at most this many times below the regular one.
    pub const MAX_CUTS: f64 = 10.0;
    /// A step may be this much longer than its size, so that no sliver is left before a regular load.
    pub const STRETCH: f64 = 0.01;
    /// A step can be shortened while it is over this many times the shortest.
    pub const ROOM_TO_SHORTEN: f64 = 1.5;
    /// While damage grows, the plastic flow up to this share of a step is committed from the extrapolated fields.
    /// The wake then forms inside the step too. The share was chosen on the centre crack and the beam, where it
    /// cuts the error of the plastic work about fourfold. Its effect vanishes with the step size.
    pub const MIDWAY: f64 = 0.25;
    /// The shares of the last step's displacements that a first guess tries, until no broken cell is inside out.
    pub const EXTRAPOLATIONS: [f64; 5] = [1.0, 0.7, 0.5, 0.25, 0.0];
    /// Each waypoint costs a factorisation. A run that goes on from one repeats at most this many undamaged steps,
    pub const STEPS_PER_WAYPOINT: u32 = 4;
    /// and at most the work of this many factorisations.
    pub const EFFORT_PER_WAYPOINT: f64 = 30.0;
    /// In radians. Of a longer turn of a grip, the cells could take the short way round.
    pub const LONGEST_TURN: f64 = 0.5;
    /// A refined mesh finds its equilibrium in this share of the step's time, too short for any viscous flow.
    pub const REMESHING_TIME: f64 = 1e-3;
}

/// Arc-length control, which prescribes the work done on the material that dissipates.
pub mod arc_length {
    /// A step of the regular size feeds in this share of all work so far.
    pub const REGULAR_WORK: f64 = 0.1;
    /// What happens within this share of that work is a jump.
    pub const LEAST_WORK: f64 = 1e-6;
    /// A step is at most this many times the last one, and the first after load control at most the other.
    pub const LONGEST_INCREMENTS: [f64; 2] = [2.0, 0.5];
    /// Less growth of damage than this is rounding.
    pub const NO_GROWTH: f64 = 1e-6;
    /// Points with less than this share of the highest growth do not count as dissipating.
    pub const FAINT_GROWTH: f64 = 0.02;
    /// Time has no meaning along such a path, but must rise. A step takes this share of it to the next regular load.
    pub const TIME_SHARE: f64 = 5e-4;
    /// A step that gets within its own length times this of a regular load is solved again for that load.
    pub const LANDING_REACH: f64 = 1.3;
    /// Past its limit load, a run ends once the body has moved by this share of its size, or flowed this much,
    pub const FURTHEST: (f64, f64) = (0.25, 2.0);
    /// or carries less than this share of its peak.
    pub const LOWEST_FORCE: f64 = 0.01;
    /// Under load control, a body that moves this many times further than was predicted is past its limit load.
    pub const RUNAWAY_DISPLACEMENT: f64 = 2.0;
}

/// Newton's method with the load factor as an unknown.
pub mod bordering {
    /// The change of the load factor over which its effect is differenced, for grips, loads and rollers alike.
    pub const LOAD_PERTURBATION: f64 = 1e-7;
    /// Until a roller touches, the load factor rises by this at a time, and by the next in all.
    pub const APPROACH: f64 = 0.01;
    pub const FURTHEST_APPROACH: f64 = 3.0;
    /// A measure that moves by less than this share of the body's largest move does not respond to the load.
    pub const LEAST_SENSITIVITY: f64 = 1e-9;
}

/// The staggered iterations, which solve for displacement and damage in turn.
pub mod staggered {
    pub const MAX_ITERATIONS: u32 = 5000;
    /// While damage is out of balance, an iteration only cuts the residual of each field to these shares.
    pub const FORCE_REDUCTION: f64 = 0.5;
    pub const DAMAGE_REDUCTION: f64 = 0.1;
    /// The states inside a jump are thrown away, so they need even less care.
    pub const FORCE_REDUCTION_IN_JUMPS: f64 = 0.8;
    /// Damage is solved to this share of its tolerance, so that the next equilibrium does not push it out again.
    pub const DAMAGE_MARGIN: f64 = 0.1;
    /// A specimen may be in two once it carries less than this share of its peak.
    pub const NO_FORCE: f64 = 0.01;
    /// A crack has begun to run once this many iterations in a row have each changed damage more than the last,
    pub const RUNAWAY_RISES: u32 = 3;
    /// damage has grown this many times more than was predicted,
    pub const RUNAWAY_SURPRISE: f64 = 4.0;
    /// and by this share of what a step aims at.
    pub const RUNAWAY_SHARE_OF_AIM: f64 = 0.2;
}

/// A jump that is taken in parts. These were chosen on the paper's E-P-PD beam.
pub mod relaxation {
    /// A part ends once damage has grown by this share of what a step aims at,
    pub const PART: f64 = 0.75;
    /// and one staggered iteration changes it by this share at most.
    pub const LARGEST_CHANGE: f64 = 0.3;
    /// Three shortened changes in one direction end a part, so this many in one part go round in a circle.
    pub const MOST_RESTRAINTS: u32 = 30;
    /// Damage answers after this many Newton iterations, however far from equilibrium they have got.
    pub const NEWTON_ITERATIONS: usize = 3;
    /// A band whose damage grew by less than this in the whole step is sliding, and goes on much as it did.
    pub const SLIDING: f64 = 0.5;
}

/// Anderson acceleration and momentum of the staggered iterations.
pub mod acceleration {
    /// The iterations that Anderson's method looks back over.
    pub const DEPTH: usize = 4;
    /// Above this change of damage in one iteration, a crack is moving and the map is far from linear.
    pub const LINEAR_CHANGE: f64 = 0.02;
    /// The most that any node's damage is extrapolated by.
    pub const LARGEST_LEAP: f64 = 0.2;
    /// More saves no iterations on the two-notch plate.
    pub const LARGEST_MOMENTUM: f64 = 0.7;
    /// Two iterations undo each other if the cosine between them is below this.
    pub const OPPOSED: f64 = -0.9;
    /// Keeps the least squares solvable when the iterations are nearly parallel.
    pub const RIDGE: f64 = 1e-4;
}

/// Newton's method for equilibrium.
pub mod newton {
    pub const MAX_ITERATIONS: usize = 300;
    /// A piece that hangs by broken cells can need this many to swing to rest, however short the step.
    pub const MAX_ITERATIONS_AS_LAST_RESORT: usize = 3000;
    /// However large the residual at the start, damage is only ever given a deformation this close to equilibrium.
    pub const LOOSEST_TOLERANCE: f64 = 0.02;
    /// A node moves at most this share of the body, or of a roller's radius, in one iteration.
    pub const LONGEST_MOVE: f64 = 0.1;
    /// An iterative solve of a Newton step leaves this share of the residual.
    pub const STEP_ACCURACY: f64 = 0.01;
    /// The forces of a grip that has moved alone dwarf the body's, so its response is solved more closely.
    pub const RESPONSE_ACCURACY: f64 = 1e-4;
    /// A few units of the last place: what rounding leaves of stiffness times size.
    pub const ROUNDING: f64 = 1e-15;
}

/// The check that an undamaged body is stable.
pub mod stability {
    /// Inverse iteration takes between these many solves.
    pub const LEAST_ITERATIONS: usize = 3;
    pub const MAX_ITERATIONS: usize = 40;
    /// Its first guess is symmetric but for this share.
    pub const ASYMMETRY: f64 = 0.01;
    /// A negative eigenvalue that is less than this share of the diagonal is a rigid motion.
    pub const ROUNDING: f64 = 1e-13;
    /// The search along an unstable mode starts at this share of the body's size.
    pub const FIRST_AMPLITUDE: f64 = 1e-7;
}

/// The line search along each of Newton's steps.
pub mod line_search {
    pub const MAX_STEPS: usize = 30;
    /// The search ends once the slope has fallen to this share. A closer minimum would not save an iteration.
    pub const SLOPE_SHARE: f64 = 0.5;
    /// It may lengthen a step this many times, where a raised diagonal has made that too timid.
    pub const LONGEST_STRETCH: f64 = 16.0;
    /// It gives up once it is within this share of the length at which a cell turns inside out.
    pub const NEAR_INVERSION: f64 = 0.8;
}

/// How long an old Cholesky factor of the tangent is kept.
pub mod factor_reuse {
    /// It is not even tried once damage has moved this far, for each iteration that a new one costs.
    pub const STALE_DAMAGE: f64 = 0.01;
    /// It is judged only after this share of the iterations that a new one costs, since its first are the worst.
    pub const PROBATION: f64 = 0.15;
    /// It lets a node sink into a roller that it does not know of. With this residual, that calls for a new one.
    pub const UNKNOWN_TOUCH: f64 = 0.01;
    /// With its diagonal raised by this share, a tangent no longer knows the body's soft modes.
    pub const LARGE_SHIFT: f64 = 1e-4;
}

/// The cells round a crack, whose tangent is renewed on its own.
pub mod near_field {
    /// A near field pays only if factorising the whole body costs this many iterations.
    pub const LEAST_FACTORISATION_COST: f64 = 7.0;
    /// With one, a factorisation mends only the far field, and so has to save this many times more iterations.
    pub const PATIENCE: f64 = 2.0;
    /// A node is in it if its damage has moved this far since the whole body was factorised, or is above the next.
    /// Broken cells stay in it, since they slide and press.
    pub const MOVED: f64 = 0.01;
    pub const BROKEN: f64 = 0.5;
    /// The rings of elements that it has to spare, so that it serves a growing crack for some iterations.
    pub const SPARE_RINGS: usize = 4;
    /// With more of the body than this, it would save nothing.
    pub const LARGEST_SHARE: f64 = 0.4;
    /// Its tangent is renewed once damage has moved this far,
    pub const STALE_DAMAGE: f64 = 0.02;
    /// or a Newton iteration leaves this share of the residual.
    pub const POOR_REDUCTION: f64 = 0.7;
}

/// The active-set Newton method for damage.
pub mod damage {
    pub const MAX_ITERATIONS: usize = 200;
    pub const MAX_HALVINGS: usize = 30;
    /// A Newton step is solved until its own residual has fallen to this share.
    pub const STEP_ACCURACY: f64 = 0.01;
    /// Where the driving energy dwarfs the toughness, a Newton step this small can leave an error over any tolerance.
    pub const ROUNDING: f64 = 1e-11;
    /// Armijo's share of the promised fall of energy that a step must deliver.
    pub const SUFFICIENT_FALL: f64 = 1e-4;
    /// The share of the energy that rounding may add to its sum.
    pub const ENERGY_NOISE: f64 = 1e-13;
}
