// Package windowtest runs tests that open a GLFW window under Xvfb, and compares what they draw with the CPU back end.
package windowtest
