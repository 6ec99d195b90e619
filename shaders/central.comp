// The derivative pass of the method "patch". central.glsl has the diagram of its taps.
#version 430 core
#include "compute.glsl"
#include "derivative.glsl"
#include "central.glsl"
#include "neighbourhood.glsl"
