package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/testkit/released"
)

func TestReleasedFlags(t *testing.T) {
	released.CheckFlags(t, released.Viewer, func(args ...string) (int, string) {
		var stdout strings.Builder
		return run(t.Context(), args, &stdout, io.Discard), stdout.String()
	})
}

func TestReleasedExitStatuses(t *testing.T) {
	assert.Equal(t, []int{1, 2, 130}, []int{exitFailed, exitUsage, exitInterrupted})
}
