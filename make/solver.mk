# Work on the native solver and its proofs.
.PHONY: bench-shapes bench-proofs bench-estimates tune

bench-shapes: build ## The same on workflows unlike the paper's. `make bench` without ARGS= ends with it
	$(WSP) bench --shapes --instances '$(or $(INSTANCES),10)' --cpsat-instances 0 $(if $(AGAINST),--against '$(AGAINST)') $(ARGS)

bench-proofs: ## Measure writing and checking proofs (ARGS='check instances=3 30 45')
	$(CARGO) bench --locked --no-default-features --bench proofs -- $(or $(ARGS),35 45)

bench-estimates: ## Set estimates of refutations beside the truth (ARGS='STEPS INSTANCES')
	$(CARGO) bench --locked --no-default-features --bench estimates -- $(ARGS)

tune: ## Fit the solver's branching weights again (ARGS='ROUNDS STEPS')
	$(CARGO) bench --locked --no-default-features --bench tune -- $(ARGS)
