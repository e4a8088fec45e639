// Loads a world with libsdformat, unknown elements being errors, and prints each model and its x.
#include <iostream>

#include <sdf/Model.hh>
#include <sdf/ParserConfig.hh>
#include <sdf/Root.hh>
#include <sdf/World.hh>

int main(int, char **argv) {
  sdf::ParserConfig strict;
  strict.SetWarningsPolicy(sdf::EnforcementPolicy::ERR);
  strict.SetUnrecognizedElementsPolicy(sdf::EnforcementPolicy::ERR);
  sdf::Root root;
  const sdf::Errors errors = root.Load(argv[1], strict);
  for (const sdf::Error &error : errors) std::cerr << error << '\n';
  if (!errors.empty() || root.WorldCount() != 1) return 1;
  const sdf::World &world = *root.WorldByIndex(0);
  for (uint64_t index = 0; index < world.ModelCount(); ++index) {
    const sdf::Model &model = *world.ModelByIndex(index);
    std::cout << model.Name() << ' ' << model.RawPose().X() << '\n';
  }
}
