// What glfw.go calls in glfw_hooks.c and in GLFW.

#include <stddef.h>

typedef struct GLFWwindow GLFWwindow;

GLFWwindow *gpuresizeOpenWindow(char *problem, size_t room);
void glfwMakeContextCurrent(GLFWwindow *);
void glfwDestroyWindow(GLFWwindow *);
