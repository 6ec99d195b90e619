// Package window is the ordinary GLFW that the examples share.
package window
