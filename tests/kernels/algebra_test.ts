import { EigenvalueDecomposition, inverse, Matrix } from "npm:ml-matrix@6.15.1";
import { assertClose, noise, testBackends } from "../helpers.ts";

const square = (values) => Matrix.from1DArray(Math.sqrt(values.length), Math.sqrt(values.length), [...values]);
const flat = (matrix) => Float64Array.from(matrix.to1DArray());

function randomGram(n, seed, samples = 2 * n) {
  const maps = Matrix.from1DArray(n, samples, [...noise(n * samples, seed)]);
  return maps.mmul(maps.transpose());
}

function root(matrix) {
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return eigenvectorMatrix.mmul(Matrix.diag(realEigenvalues.map(Math.sqrt))).mmul(eigenvectorMatrix.transpose());
}

testBackends("eigenvalues agree with ml-matrix, and the vectors rebuild the matrix", (kernels) => {
  const singular = [randomGram(12, 1, 3), Matrix.zeros(4, 4), Matrix.eye(5)];
  for (const matrix of [...[1, 2, 3, 17, 40].map((n) => randomGram(n, n)), ...singular]) {
    const [{ values, vectors }] = kernels.eigen([flat(matrix)]), rows = square(vectors);
    const expected = new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;
    assertClose(values.toSorted(), expected, 1e-12);
    assertClose(flat(rows.transpose().mmul(Matrix.diag([...values])).mmul(rows)), flat(matrix), 1e-12);
    assertClose(flat(rows.mmul(rows.transpose())), flat(Matrix.eye(matrix.rows)), 1e-12);
  }
});

testBackends("the nearest map is C^-½ (C^½ T C^½)^½ C^-½", (kernels) => {
  for (const n of [1, 2, 7, 30]) {
    const current = randomGram(n, 1), target = randomGram(n, 2), half = root(current);
    const expected = inverse(half).mmul(root(half.mmul(target).mmul(half))).mmul(inverse(half));
    assertClose(kernels.nearestMaps([{ current: flat(current), target: flat(target) }])[0], flat(expected), 1e-9);
  }
});
