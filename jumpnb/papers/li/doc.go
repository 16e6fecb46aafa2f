// Package li runs Li (2017), "On the Jump Dynamics and Jump Risk Premiums", on a
// sample: nine jump models for an index, the tail premiums that its options
// imply, and how those move with the economy. Package twostep holds the models.
package li
