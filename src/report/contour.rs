//! The line along which a grid of values crosses a level, found by marching squares.

use super::chart::GridPosition;

#[derive(Clone, Copy)]
struct Corner {
    position: GridPosition,
    value: f64,
}

/// The pieces of the line. It has a gap around each missing value.
pub(super) fn contour(rows: &[Vec<Option<f64>>], level: f64) -> Vec<[GridPosition; 2]> {
    let corner = |(column, row): (usize, usize)| {
        Some(Corner { position: (column as f64, row as f64), value: rows[row][column]? })
    };
    let mut pieces = Vec::new();
    for (top, row) in rows.iter().enumerate().skip(1) {
        for right in 1..row.len() {
            let around = [(right - 1, top - 1), (right, top - 1), (right, top), (right - 1, top)];
            let corners: Vec<Corner> = around.into_iter().filter_map(corner).collect();
            // Three corners still enclose a triangle.
            if corners.len() >= 3 {
                pieces.extend(pieces_within(&corners, level));
            }
        }
    }
    pieces
}

fn pieces_within(corners: &[Corner], level: f64) -> Vec<[GridPosition; 2]> {
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    let crossings: Vec<GridPosition> = edges.filter_map(|(&from, &to)| crossing(from, to, level)).collect();
    match crossings[..] {
        [start, end] => vec![[start, end]],
        // At a saddle, the value in the middle decides which pair of opposite corners is connected.
        [bottom, right, top, left] => {
            let middle = corners.iter().map(|corner| corner.value).sum::<f64>() / 4.0;
            if (middle >= level) == (corners[0].value >= level) {
                vec![[bottom, right], [top, left]]
            } else {
                vec![[left, bottom], [right, top]]
            }
        }
        _ => Vec::new(),
    }
}

fn crossing(from: Corner, to: Corner, level: f64) -> Option<GridPosition> {
    if (from.value >= level) == (to.value >= level) {
        return None;
    }
    let share = (level - from.value) / (to.value - from.value);
    let between = |start: f64, end: f64| start + share * (end - start);
    Some((between(from.position.0, to.position.0), between(from.position.1, to.position.1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_lies_where_the_values_cross_the_level() {
        let row = vec![Some(1.0), Some(0.625), Some(0.125)];
        assert_eq!(contour(&[row.clone(), row.clone()], 0.5), [[(1.25, 0.0), (1.25, 1.0)]]);
        assert!(contour(&[row, vec![Some(1.0), None, None]], 0.5).is_empty());
    }

    #[test]
    fn a_saddle_is_cut_on_the_side_that_its_middle_is_not() {
        let saddle = |level: f64| contour(&[vec![Some(1.0), Some(0.0)], vec![Some(0.0), Some(1.0)]], level);
        assert_eq!(saddle(0.25)[0], [(0.75, 0.0), (1.0, 0.25)]);
        assert_eq!(saddle(0.75)[0], [(0.0, 0.25), (0.25, 0.0)]);
    }
}
