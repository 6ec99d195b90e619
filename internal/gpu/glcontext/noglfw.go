//go:build cgo && !nogpu && (linux || windows || freebsd) && !android && !glfw

package glcontext

var glfwPlatform []platform
