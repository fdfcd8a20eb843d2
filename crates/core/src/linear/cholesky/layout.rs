//! The order of elimination, as a tree of groups of nodes.

use super::ordering;
use crate::linear::{LinearError, SymmetricMatrix};
use faer::Side;
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams};

// Each takes as long as this many multiplications in a dense block: an entry of the factor with the solves that
// read it, an entry that is passed up the tree, and starting on a front.
const WORK_PER_ENTRY: f64 = 30.0;
const WORK_PER_PASSED_ENTRY: f64 = 6.0;
const WORK_PER_FRONT: f64 = 3000.0;
/// With less work than this for each node, nested dissection gains little or nothing, and costs several factorisations.
const WORTH_DISSECTING: f64 = 15_000.0;

/// Nodes that are eliminated together. They are named by their rank in the order, and ascend.
#[derive(Default)]
pub struct Group {
    pub pivots: Vec<u32>,
    /// The later nodes that they are coupled to by then.
    pub border: Vec<u32>,
    pub children: Vec<usize>,
    /// The cost of this group and of all below it.
    pub weight: f64,
}

pub struct Layout {
    /// The unknowns of a node.
    pub block: usize,
    /// The node of each rank.
    pub order: Vec<u32>,
    /// Children come before their parents. The last joins the pieces of the body, and has no nodes.
    pub groups: Vec<Group>,
    /// The multiplications of a factorisation, and the entries that it leaves.
    pub work: f64,
    pub entries: f64,
}

/// The multiplications and the entries of a front with this many pivots and unknowns in its border.
fn work_and_entries(pivots: usize, border: usize) -> (f64, f64) {
    let (pivots, border) = (pivots as f64, border as f64);
    (pivots * (pivots * pivots / 6.0 + 0.5 * border * (pivots + border)), pivots * (0.5 * pivots + border + 3.0))
}

fn cost(block: usize, pivots: usize, border: usize) -> f64 {
    let (work, entries) = work_and_entries(block * pivots, block * border);
    work + WORK_PER_ENTRY * entries + WORK_PER_PASSED_ENTRY * 0.5 * ((block * border) as f64).powi(2) + WORK_PER_FRONT
}

impl Layout {
    /// The better of minimum degree and nested dissection, for a graph whose nodes have `block` unknowns each.
    pub fn of(graph: &SymmetricMatrix, block: usize) -> Result<Self, LinearError> {
        let dissect = |order: Vec<u32>| {
            let ranks = ranks_of(&order);
            Self::ordered(graph, block, SymmetricOrdering::Custom(PermRef::new_checked(&order, &ranks, order.len())))
        };
        let by_degree = Self::ordered(graph, block, SymmetricOrdering::Amd);
        let is_light = by_degree.as_ref().is_some_and(|it| it.weight() < WORTH_DISSECTING * graph.size() as f64);
        let dissected = if is_light { None } else { ordering::nested_dissection(graph).and_then(dissect) };
        let layouts = by_degree.into_iter().chain(dissected);
        layouts.min_by(|a, b| a.weight().total_cmp(&b.weight())).ok_or(LinearError::OutOfMemory)
    }

    pub fn weight(&self) -> f64 {
        self.groups[self.groups.len() - 1].weight
    }

    /// The factor in single precision, and the fronts that are held while it is made.
    pub fn bytes(&self) -> f64 {
        let widest = self.groups.iter().map(|group| group.pivots.len() + group.border.len()).max().unwrap_or(0);
        4.0 * self.entries + 8.0 * 6.0 * ((self.block * widest) as f64).powi(2)
    }

    fn ordered(graph: &SymmetricMatrix, block: usize, ordering: SymmetricOrdering<u32>) -> Option<Self> {
        let (size, starts) = (graph.size(), graph.lower.indptr().into_raw_storage());
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, starts, None, graph.lower.indices());
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            supernodal_params: SymbolicSupernodalParams { relax: Some(&[]) },
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(pattern, Side::Lower, ordering, parameters).ok()?;
        let mut groups: Vec<Group> = match symbolic.raw() {
            SymbolicCholeskyRaw::Supernodal(nodes) => {
                let group = |index: usize| Group {
                    pivots: (nodes.supernode_begin()[index]..nodes.supernode_end()[index]).collect(),
                    border: nodes.supernode(index).pattern().to_vec(),
                    ..Group::default()
                };
                (0..nodes.n_supernodes()).map(group).collect()
            }
            // The matrix is diagonal.
            _ => (0..size as u32).map(|rank| Group { pivots: vec![rank], ..Group::default() }).collect(),
        };
        let ends: Vec<u32> = groups.iter().map(|group| group.pivots[0] + group.pivots.len() as u32).collect();
        groups.push(Group::default());
        for index in 0..ends.len() {
            adopt(&mut groups, index, block);
            let parent = groups[index].border.first().map(|rank| ends.partition_point(|end| end <= rank));
            groups[parent.unwrap_or(ends.len())].children.push(index);
        }
        let (mut work, mut entries) = (0.0, 0.0);
        for index in 0..groups.len() {
            let Group { pivots, border, children, .. } = &groups[index];
            let own = work_and_entries(block * pivots.len(), block * border.len());
            (work, entries) = (work + own.0, entries + own.1);
            groups[index].weight =
                cost(block, pivots.len(), border.len()) + children.iter().map(|&it| groups[it].weight).sum::<f64>();
        }
        Some(Self { block, order: symbolic.perm()?.arrays().0.to_vec(), groups, work, entries })
    }
}

pub fn ranks_of(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&node, rank)| ranks[node as usize] = rank);
    ranks
}

/// Merges children into a group wherever the zeros that this stores cost less than a front of their own.
fn adopt(groups: &mut [Group], index: usize, block: usize) {
    let mut group = std::mem::take(&mut groups[index]);
    let mut children = std::mem::take(&mut group.children);
    children.sort_by_key(|&child| std::cmp::Reverse(groups[child].border.len()));
    for child in children {
        let (own, other, border) = (group.pivots.len(), &groups[child], group.border.len());
        let apart = cost(block, own, border) + cost(block, other.pivots.len(), other.border.len());
        if cost(block, own + other.pivots.len(), border) < apart {
            let merged = std::mem::take(&mut groups[child]);
            group.pivots.extend(merged.pivots);
            group.children.extend(merged.children);
        } else {
            group.children.push(child);
        }
    }
    group.pivots.sort_unstable();
    groups[index] = group;
}
