//go:build cgo && !nogpu && (linux || freebsd) && !android && !glfw

package glcontext

var glfwPlatform []platform
