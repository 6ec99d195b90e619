package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestVariantsOfOneFileInAJobAreNumbered(t *testing.T) {
	all := []*shader{{job: "a", file: "stage.comp"}, {job: "b", file: "stage.comp"}, {job: "a", file: "stage.comp"}}
	for i, want := range []string{"`stage.comp`, 1 of 2", "`stage.comp`", "`stage.comp`, 2 of 2"} {
		assert.Equal(t, want, passName(all[i], all))
	}
}
