package runner

import (
	"go/ast"
	"go/types"
	"maps"
)

// pruned returns the program without the functions that it never reaches. A
// cell sees every earlier cell's, and compiling them again is most of its cost.
// A program with an error is left whole, for the compiler to report.
func (p *program) pruned(importer types.Importer) *program {
	c := p.check(importer)
	if !c.sound {
		return p
	}
	unreached := c.unreached()
	if len(unreached) == 0 {
		return p
	}
	// Blanks take their place, so that every other position stays.
	body, start := []byte(p.body), len(c.text)-len(p.body)
	for _, f := range unreached {
		file := c.files.File(f.Pos())
		for i := file.Offset(f.Pos()) - start; i < file.Offset(f.End())-start; i++ {
			if body[i] != '\n' {
				body[i] = ' '
			}
		}
	}
	lean := &program{body: string(body), imports: maps.Clone(p.imports)}
	lean.dropUnusedImports(importer)
	return lean
}

// unreached returns the plain functions to which no other kind of declaration leads, nor main or init.
func (c checked) unreached() map[types.Object]*ast.FuncDecl {
	functions := map[types.Object]*ast.FuncDecl{}
	var pending []ast.Decl
	for _, d := range c.file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Recv == nil && f.Name.Name != "main" && f.Name.Name != "init" {
			functions[c.info.Defs[f.Name]] = f
		} else {
			pending = append(pending, d)
		}
	}
	for i := 0; i < len(pending); i++ {
		ast.Inspect(pending[i], func(n ast.Node) bool {
			if name, ok := n.(*ast.Ident); ok && functions[c.info.Uses[name]] != nil {
				pending = append(pending, functions[c.info.Uses[name]])
				delete(functions, c.info.Uses[name])
			}
			return true
		})
	}
	return functions
}
