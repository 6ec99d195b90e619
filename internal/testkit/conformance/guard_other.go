//go:build !linux

package conformance

var systemChecks []check
