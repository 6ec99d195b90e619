//go:build !linux

package conformance

var systemFaults []fault
