//! Families whose counts an independent implementation has found, each on 1,000 instances.

pub struct Study {
    pub name: &'static str,
    point: (usize, usize),
    authorisations: &'static str,
    constraints: &'static str,
    /// At sat shares of 75%, 50% and 25%.
    pub counts: [u32; 3],
}

const DENSE_CONSTRAINTS: &str = "{type: at-most, count: 24}, {type: sod, count: calibrate}";

pub const GENERATED: [Study; 6] = [
    Study {
        name: "two-sided",
        point: (24, 240),
        authorisations: "model: uniform, most: 12",
        constraints: "{type: at-most, count: 24}, {type: at-least, count: 24}, {type: sod, count: calibrate, distinct: true}",
        counts: [41, 46, 52],
    },
    Study {
        name: "sparse",
        point: (24, 240),
        authorisations: "model: density, share: 0.2",
        constraints: DENSE_CONSTRAINTS,
        counts: [9, 16, 23],
    },
    Study {
        name: "dense",
        point: (24, 240),
        authorisations: "model: density, share: 0.35",
        constraints: DENSE_CONSTRAINTS,
        counts: [58, 64, 71],
    },
    Study {
        name: "local",
        point: (40, 100),
        authorisations: "model: density, share: 0.3",
        constraints: "{type: sod, count: 60, window: 10}, {type: at-most, count: calibrate, window: 10}",
        counts: [28, 33, 40],
    },
    Study {
        name: "roles",
        point: (24, 100),
        authorisations: "model: roles, roles: 12, share: 0.15, per_user: 3",
        constraints: "{type: sod, count: 30}, {type: at-most, count: calibrate}",
        counts: [21, 27, 34],
    },
    Study {
        name: "four-colours",
        point: (40, 4),
        authorisations: "model: all",
        constraints: "{type: sod, count: calibrate, distinct: true}",
        counts: [146, 151, 156],
    },
];

/// It needs the corpus's `rights/fire1.txt` beside the experiment.
pub const FIREWALL: Study = Study {
    name: "firewall",
    point: (20, 200),
    authorisations: "model: file, path: fire1.txt, min_users: 20",
    constraints: "{type: at-most, count: 20}, {type: sod, count: calibrate}",
    counts: [43, 52, 61],
};

impl Study {
    pub fn experiment(&self) -> String {
        let Self { name, point: (k, n), authorisations, constraints, .. } = self;
        format!(
            "kind: calibration\npoints: {{k: {k}, n: {n}}}\ninstances: 1000\ncurves: true\n\
             families: [{{name: {name}, authorisations: {{{authorisations}}}, constraints: [{constraints}]}}]\n"
        )
    }
}
