//go:build !cgo

package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWithoutCgoTheErrorNamesCgo(t *testing.T) {
	var stderr strings.Builder
	assert.Equal(t, exitFailed, run(t.Context(), nil, io.Discard, &stderr))
	assert.Contains(t, stderr.String(), "CGO_ENABLED=1")
}
