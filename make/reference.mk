# The runs behind results/reference/, in the order that they depend on each other. REFERENCE=DIR makes them afresh
# in another folder. Each continues where it stopped, and takes BUDGET=, JOBS= and ARGS=.
REFERENCE ?= results/reference
RUNS := pt-calibrate pt-text-rule scaling-10k scaling-k18 sod-past-55 sod-74 cpsat-10k cpsat-k18 cpsat-k18-nopresolve \
	solver-matrix bench study-width study-phase-diagram study-roles study-real-rights
RUN = $(WSP) run --out '$(REFERENCE)/$(@:reference-%=%)' $(strip $(FLAGS))
# A folder without counts of its own takes the committed ones.
COUNTS = $(shell test -f '$(REFERENCE)/pt-calibrate/pt.csv' && echo '$(REFERENCE)' || echo results/reference)
TIME = $(RUN) --calibration '$(COUNTS)/pt-calibrate'
CPSAT := --time-limit 300 --solvers cpsat-pbpb,cpsat-cs --instances 10

.PHONY: reference reference-plots doc-tables doc-figures $(RUNS:%=reference-%)

reference: $(RUNS:%=reference-%) ## Make every reference run, or one with reference-NAME: about six hours
$(RUNS:%=reference-%): build

reference-pt-calibrate:
	$(RUN) experiments/pt-calibrate.yaml --instances 1000 --max-k 40
	$(RUN) experiments/pt-calibrate.yaml

reference-pt-text-rule:
	$(RUN) experiments/reference/pt-text-rule.yaml

reference-scaling-10k: checker
	$(TIME) experiments/scaling-10k.yaml
	$(TIME) experiments/scaling-10k.yaml --certify 10 --max-k 30
	$(TIME) experiments/scaling-10k.yaml --certify 1 --max-k 50
	$(TIME) experiments/scaling-10k.yaml

reference-scaling-k18:
	$(TIME) experiments/scaling-k18.yaml

reference-sod-past-55 reference-sod-74:
	$(TIME) experiments/reference/$(@:reference-%=%).yaml

# Each step is whole in itself, and the later ones go further with fewer instances or solvers.
reference-cpsat-10k:
	$(TIME) experiments/scaling-10k.yaml --time-limit 300 --solvers cpsat-pbpb --instances 70 --max-k 25
	$(TIME) experiments/scaling-10k.yaml $(CPSAT) --max-k 35
	$(TIME) experiments/reference/cpsat-sod.yaml $(CPSAT)
	$(TIME) experiments/scaling-10k.yaml --time-limit 300 --solvers cpsat-pbpb --instances 10 --max-k 45

reference-cpsat-k18:
	$(TIME) experiments/scaling-k18.yaml $(CPSAT) --max-n 2880
	$(TIME) experiments/scaling-k18.yaml --time-limit 300 --solvers cpsat-pbpb --instances 10 --max-n 11520

reference-cpsat-k18-nopresolve:
	$(TIME) experiments/scaling-k18.yaml --time-limit 300 --solvers cpsat-cs-nopresolve --instances 10 --max-n 11520

reference-solver-matrix:
	$(TIME) experiments/solver-matrix.yaml --instances 11 --max-k 55 \
		--solvers sat4j-udpb,sat4j-pbpb,cpsat-udpb,cpsat-pbpb,cpsat-cs,z3-udpb,z3-pbpb,z3-cs,cadical-pbpb,native

reference-bench:
	$(WSP) bench --out '$(REFERENCE)/bench' -k 25,35,45 --families sod --instances 20 --cpsat-instances 20
	$(WSP) plot '$(REFERENCE)/bench'

# The last needs the file that docs/findings.md names.
reference-study-width reference-study-phase-diagram reference-study-roles reference-study-real-rights:
	$(RUN) experiments/reference/$(@:reference-%=%).yaml

reference-plots: build ## Redraw plots/reference/ from the reference CSVs
	for folder in '$(REFERENCE)'/*/; do $(WSP) plot "$$folder" || exit; done

doc-tables: build ## Rewrite the tables in docs/ from results/reference/ and the declared columns
	WSP=$(WSP) python3 -B scripts/doc_tables.py

doc-figures: build ## Redraw the tutorial's figure and the README's
	$(WSP) run examples/rights-density.yaml --out results/rights-density
	cp results/rights-density/plots/boundary-p.svg docs/figures/rights-density.svg
	$(WSP) run experiments/phase-diagram.yaml
	cp plots/phase-diagram/map-sat-share-*.svg docs/figures/phase-diagram.svg
