//! The order of the unknowns: two halves that do not touch, and the seam between them.

use super::{LinearError, SymmetricMatrix, ordering};
use faer::Side;
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};

/// Moving an entry of the factor about takes as long as this many multiplications in a dense block.
const WORK_PER_ENTRY: f64 = 60.0;
/// The search for a better seam ends after this many supernodes.
const MAX_SEAM_PARTS: usize = 200;

pub struct Layout {
    /// Unknowns in the order of their elimination, like `seam`.
    pub halves: [Vec<u32>; 2],
    pub seam: Vec<u32>,
    /// The multiplications of a factorisation, and the entries that it leaves.
    pub work: f64,
    pub entries: usize,
    /// Between the times on one thread and on two.
    cost: f64,
}

pub fn analyse(
    pattern: SymbolicSparseColMatRef<u32>,
    ordering: SymmetricOrdering<u32>,
) -> Result<SymbolicCholesky<u32>, LinearError> {
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        ..Default::default()
    };
    factorize_symbolic_cholesky(pattern, Side::Lower, ordering, parameters).map_err(|_| LinearError::OutOfMemory)
}

/// `None` if the matrix is diagonal or empty.
pub fn supernodes(symbolic: &SymbolicCholesky<u32>) -> Option<&SymbolicSupernodalCholesky<u32>> {
    if let SymbolicCholeskyRaw::Supernodal(nodes) = symbolic.raw() { Some(nodes) } else { None }
}

impl Layout {
    /// The better of minimum degree and nested dissection. A node has `block` unknowns.
    pub fn of(matrix: &SymmetricMatrix, block: usize) -> Result<Self, LinearError> {
        let (size, starts) = (matrix.size(), matrix.lower.indptr().into_raw_storage());
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, starts, None, matrix.lower.indices());
        let dissect = |order: Vec<u32>| {
            let mut inverse = vec![0; size];
            order.iter().zip(0..).for_each(|(&old, new)| inverse[old as usize] = new);
            analyse(pattern, SymmetricOrdering::Custom(PermRef::new_checked(&order, &inverse, size))).ok()
        };
        let (by_degree, dissected) = rayon::join(
            || analyse(pattern, SymmetricOrdering::Amd).ok(),
            || ordering::nested_dissection(matrix, block).and_then(dissect),
        );
        let layouts = by_degree.iter().chain(&dissected).filter_map(Self::split);
        layouts.min_by(|a, b| a.cost.total_cmp(&b.cost)).ok_or(LinearError::OutOfMemory)
    }

    /// The factor's entries, with the dense copies of its seam.
    pub fn stored(&self) -> usize {
        self.entries + 5 * self.seam.len().pow(2)
    }

    /// Takes supernodes off the top of the elimination tree until the branches left can be shared out evenly.
    fn split(symbolic: &SymbolicCholesky<u32>) -> Option<Self> {
        let (nodes, order) = (supernodes(symbolic)?, symbolic.perm()?.arrays().0);
        let count = nodes.n_supernodes();
        let columns = |node: usize| nodes.supernode_begin()[node] as usize..nodes.supernode_end()[node] as usize;
        let parent = |node: usize| {
            nodes.supernode(node).pattern().first().map(|row| nodes.supernode_end().partition_point(|end| end <= row))
        };
        let (mut children, mut branches) = (vec![Vec::new(); count], Vec::new());
        let (mut weights, mut work) = (vec![0.0; count], 0.0);
        for node in 0..count {
            let (width, below) = (columns(node).len() as f64, nodes.supernode(node).pattern().len() as f64);
            let own = width * (width * width / 6.0 + 0.5 * below * (width + below));
            work += own;
            weights[node] += own + WORK_PER_ENTRY * width * (width + below);
            match parent(node) {
                Some(parent) => {
                    weights[parent] += weights[node];
                    children[parent].push(node);
                }
                None => branches.push(node),
            }
        }

        let (mut cost, mut best, mut seam_width) = (f64::INFINITY, Vec::new(), 0.0_f64);
        for _ in 0..MAX_SEAM_PARTS {
            branches.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
            let mut loads = [0.0_f64; 2];
            let share_out = |&branch: &usize| {
                let side = usize::from(loads[1] < loads[0]);
                loads[side] += weights[branch];
                (branch, side)
            };
            let sides: Vec<_> = branches.iter().map(share_out).collect();
            let of_seam = seam_width * seam_width * (0.6 * seam_width + 3.0 * WORK_PER_ENTRY);
            let own_cost = loads[0].max(loads[1]) + 0.5 * loads[0].min(loads[1]) + of_seam;
            if own_cost < cost {
                (cost, best) = (own_cost, sides);
            }
            if branches.is_empty() || of_seam > cost {
                break;
            }
            let heaviest = branches.swap_remove(0);
            seam_width += columns(heaviest).len() as f64;
            branches.extend(&children[heaviest]);
        }

        const SEAM: usize = 2;
        let mut sides = vec![SEAM; count];
        best.into_iter().for_each(|(branch, side)| sides[branch] = side);
        for node in (0..count).rev() {
            sides[node] = sides[node].min(parent(node).map_or(SEAM, |parent| sides[parent]));
        }
        let mut parts: [Vec<u32>; 3] = Default::default();
        (0..count).for_each(|node| parts[sides[node]].extend(&order[columns(node)]));
        let [first, second, seam] = parts;
        Some(Self { halves: [first, second], seam, work, entries: symbolic.len_val(), cost })
    }
}
