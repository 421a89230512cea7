//! The figures that a results folder has the rows for.

mod against_parameter;
mod along_slices;
mod collapse;
mod curves;
mod heat_maps;
mod lines;
mod quantities;
mod solvers;
mod subject;
mod sweep;

use std::collections::BTreeSet;

use super::analysis::Report;
use super::chart::Figure;
use lines::Styles;
pub(super) use solvers::old_against_new;

/// A large grid could give thousands of figures, which nobody would look at.
const MOST_OF_A_KIND: usize = 48;

pub(super) struct Figures {
    /// Their names differ, also on a file system that ignores case.
    pub chosen: Vec<Figure>,
    pub left_out: usize,
}

pub(super) fn of(report: &Report) -> Figures {
    let styles = Styles::of(report);
    let parameters = report.axis_parameters();
    let kinds = [
        heat_maps::figures(report, &parameters),
        against_parameter::figures(report, &styles, &parameters),
        curves::widths(report, &styles),
        curves::figures(report, &styles),
        collapse::figures(report, &styles),
        along_slices::costs(report, &styles, &parameters),
        along_slices::counts(report, &styles, &parameters),
        sweep::figures(report, &styles),
        solvers::figures(report, &styles),
    ];
    let left_out = kinds.iter().map(|figures| figures.len().saturating_sub(MOST_OF_A_KIND)).sum();
    let mut chosen: Vec<Figure> = kinds.into_iter().flat_map(|kind| kind.into_iter().take(MOST_OF_A_KIND)).collect();
    make_names_unique(&mut chosen);
    Figures { chosen, left_out }
}

/// Different families can have the same spelling in a file name. The later figures then get a number.
pub(super) fn make_names_unique(figures: &mut [Figure]) {
    let mut taken = BTreeSet::new();
    for figure in figures {
        let stem = figure.name.clone();
        let mut number = 1;
        while !taken.insert(figure.name.to_lowercase()) {
            number += 1;
            figure.name = format!("{stem}_{number}");
        }
    }
}
