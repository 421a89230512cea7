# Work on the native solver. These targets build the library alone.
.PHONY: tune

tune: ## Fit the solver's branching weights again (ARGS='ROUNDS STEPS')
	$(CARGO) run --release --locked --no-default-features --example tune -- $(ARGS)
